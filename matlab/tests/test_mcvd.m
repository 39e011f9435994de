function test_mcvd(shell)
% The tests of mcvd.m, for GNU Octave. MCVD_PROGRAM names the program.
% With 'wine' it is a Windows program, and cmd.exe starts it.
    here = fileparts(mfilename('fullpath'));
    addpath(fileparts(here));
    warning('off', 'backtrace');
    on_windows = nargin > 0 && strcmp(shell, 'wine');

    % The program, the temporary files and the working folder all lie under a hostile name.
    top = tempname();
    % It has no percent sign, as Wine's cmd.exe expands a variable's value again.
    odd = [top '/ü a&b !OS! ^;,=(#) $HOME `id` ''q'' 分子'];
    mkdir(odd);
    cleanup = onCleanup(@() leave(top));
    [~, ~, ending] = fileparts(getenv('MCVD_PROGRAM'));
    symlink(make_absolute_filename(getenv('MCVD_PROGRAM')), [odd '/mcvd' ending]);
    setenv('MCVD_PROGRAM', [odd '/mcvd' ending]);
    setenv('TMPDIR', odd);
    mkdir([odd '/work']);
    cd([odd '/work']);
    if on_windows
        warning('off', 'Octave:shadowed-function');
        addpath([here '/wine']);
    end

    tests = {@rows_are_those_of_the_command, @names_and_values, @matrices, @other_commands, ...
        @missing_numbers, @hostile_text, @errors_and_warnings, @a_missing_program};
    for test = tests
        evalc('test{1}()');
        assert(sort(readdir(odd)), {'.'; '..'; ['mcvd' ending]; 'work'});
        fprintf('ok %s\n', func2str(test{1}));
    end
end

function leave(folder)
    cd(fileparts(folder));
    confirm_recursive_rmdir(false, 'local');
    rmdir(folder, 's');
end

function assert_fails(identifier, cause, varargin)
    try
        mcvd(varargin{:});
    catch failure
        assert(failure.identifier, identifier);
        assert(~isempty(strfind(failure.message, cause)), 'no "%s" in "%s"', cause, failure.message);
        return
    end
    error('no error, where "%s" was expected', cause);
end

function rows_are_those_of_the_command()
    given = {{'ckm:4,5', 'uncoded'}, 'Molecules', 50:25:100, 'Words', 2e4};
    rows = mcvd(given{:});
    assert(size(rows), [6 1]);
    assert([rows.molecules], [50 75 100 50 75 100]);
    assert([rows.ber], [rows.bit_errors] ./ [rows.words] ./ [rows.message_bits], -4 * eps);
    csv = mcvd('ber', given{:}, 'Format', 'csv');
    assert(~isempty(strfind(csv, sprintf(',sample,20000,%d,%d,', rows(1).bit_errors, rows(1).word_errors))));
    assert(mcvd('uncoded', given{2:end})(3).bit_errors, rows(6).bit_errors);
end

function names_and_values()
    row = @(varargin) mcvd('uncoded', 'Words', 100, 'Threshold', 50, varargin{:});
    for name = {'NoiseVariance', 'noisevariance', 'noise_variance', '--noise-variance'}
        assert(row(name{1}, 7).noise_variance, 7);
    end
    assert([row('Refresh', true).refresh, row('Refresh', 'on').refresh, row('Refresh', 0).refresh], [true true false]);
    assert([row('Slot', {'100ms', 0.2}).slot], [0.1 0.2]);
    assert([row('DriftX', [-2; 3]).drift_x], [-2 3]);
    assert(row('Drift', [-1 2 3], 'Quiet', true).drift_z, 3);
    assert(row('Slot', single(0.1), 'Molecules', int16(90), 'Distance', []).slot, 0.1);
    exact = row('Slot', 0.1 + 0.2, 'Seed', intmax('uint64'), 'Format', 'csv');
    assert(~isempty(regexp(exact, ',0\.30000000000000004,.*,18446744073709551615,', 'once')));
    slots = (1:40) / 37;
    assert([mcvd('channel', 'Slot', slots, 'Memory', 1).slot], slots);
    % Longer than a line of cmd.exe.
    assert(numel(mcvd('channel', 'Slot', (1:600) / 601, 'Memory', 1)), 600);
    assert(row('Plot', 'a.svg', 'YRange', [1e-4 1], 'Molecules', [100 200])(2).molecules, 200);
    assert(unlink('a.svg'), 0);
end

function matrices()
    words = @(code) char(mcvd('code', code, 'Words', true).words) - '0';
    % The first column could pass for an index, and one column for one word.
    for C = {[0 0; 1 1], [0 1 0; 1 0 1], [1; 0], [0 0 1; 1 1 0; 0 1 1; 1 0 0]}
        assert(words(C{1}), C{1});
    end
    assert(words(sparse(logical([0 0; 1 1]))), [0 0; 1 1]);
    G = [1 0 1 1; 0 1 0 1];
    assert(sortrows(words(struct('generator', G))), sortrows(mod([0 0; 0 1; 1 0; 1 1] * G, 2)));
    assert(sortrows(words(struct('Checks', [1 1 0; 0 1 1]))), [0 0 0; 1 1 1]);

    taps = [1/3 0 0.05];
    assert([mcvd('channel', 'Taps', taps).tap], taps);
    assert([mcvd('channel', 'Taps', taps.').tap], taps);
    assert([mcvd('channel', 'Taps', [0.1 0.2; 0.2 0.1; 0.3 0.05; 0.4 0.01]).tap], [0.2 0.1 0.05 0.01], 1e-15);
    codes = {[0 0 0; 1 1 1], [0 0; 1 0], struct('generator', [1 1 1]), 'repetition:3'};
    rows = mcvd(codes, 'Taps', taps, 'Molecules', 10);
    assert({rows.code}, {'file:codebook1.mat', 'file:codebook2.mat', 'linear:generator1.mat', 'repetition:3'});
    assert([rows.length], [3 2 3 3]);
    assert([rows([1 3]).ber], [1 1] * rows(4).ber, -0.1);
end

function other_commands()
    assert(any(strcmp({mcvd('code').example}, 'ckm:4,5')));
    assert(size(mcvd('code', 'ckm:3,4', 'Words', false).densities), [1 8]);
    assert([mcvd('isi', 'ckm:3,4').position], 1:8);
    messages = [0 1 1; 1 0 0];
    words = mcvd('encode', {'ckm:3,4', messages});
    assert(words(1, :), [0 1 0 1 0 0 1 0]);
    assert(mcvd('decode', {'ckm:3,4', words}), messages);
    counts = [mcvd('transmit', words, 'Molecules', 2000).count];
    assert(mcvd('receive', {'ckm:3,4', counts}, 'Molecules', 2000), messages);
    assert(~isempty(strfind(mcvd('help', 'ber'), '--molecules')));
    assert(~isempty(strfind(mcvd('logic', 'repetition:3', 'Format', 'verilog'), 'endmodule')));
    file = fopen('study.toml', 'w');
    fprintf(file, 'codes = ["uncoded"]\nmolecules = [30, 40]\n');
    fclose(file);
    assert({mcvd('run', 'study.toml', 'DryRun', true).state}, {'new', 'new'});
    assert(unlink('study.toml'), 0);
end

function missing_numbers()
    rows = mcvd('uncoded', 'Molecules', [20 1e5 30], 'Words', 1000);
    assert(isnan([rows.ber]), [false true false]);
    assert(rows(1).warning, '');
    assert(isnan(rows(1).half_life));
end

function hostile_text()
    labels = {'a b', '" & echo x > made & "', '''; touch made; ''', '$(touch made) `touch made`', ...
        '%OS% !OS! ^ | < >', 'C:\new\table\', '\"', '--help', '-', '%s %d \n', 'µ 分子 😀', '* ?'};
    codes = arrayfun(@(n) sprintf('repetition:%d', 2 * n + 1), 1:numel(labels), 'UniformOutput', false);
    assert({mcvd(codes, 'Label', labels, 'Words', 10, 'Threshold', 50).label}, labels);
    for label = [labels, {sprintf('a\ntouch made\n')}]
        assert_fails('mcvd:input', 'names no code', 'code', label{1});
    end
    assert_fails('mcvd:input', '%s %d', 'code', '%s %d');
    assert_fails('mcvd:input', 'char(0)', 'uncoded', 'Label', ['a' char(0) '--help']);
    name = '-µ & %OS% $HOME ''x''.svg';
    mcvd('channel', 'Plot', name);
    assert(sort(readdir('.')), sort({'.'; '..'; name}));
    assert(unlink(name), 0);
end

function errors_and_warnings()
    assert_fails('mcvd:input', 'ckm:5,4', 'ckm:5,4');
    assert_fails('mcvd:input', '--molecules', 'uncoded', 'Molecule', 100);
    assert_fails('mcvd:input', 'NaN', 'uncoded', 'Slot', NaN);
    assert_fails('mcvd:input', 'codebook1.mat', [0 2; 1 1]);
    assert_fails('mcvd:input', 'cell array', 'ber', 'ckm:4,5', 'hamming:7,4', 'Molecules', 100);
    assert_fails('mcvd:input', 'Molecules is empty', 'uncoded', 'Molecules', 300:25:100);
    assert_fails('mcvd:input', 'Molecules is a matrix', 'uncoded', 'Molecules', [1 2; 3 4]);
    assert_fails('mcvd:input', 'real numbers', 'uncoded', 'Slot', 1i);
    assert_fails('mcvd:input', 'true or false', 'uncoded', 'Quiet', 2);
    assert_fails('mcvd:input', 'struct(''generator'', G)', struct('G', 1));
    assert_fails('mcvd:input', 'give a code');
    assert_fails('mcvd:failed', 'a.svg', 'channel', 'Plot', 'missing/a.svg');

    lastwarn('');
    told = evalc('row = mcvd(''uncoded'', ''TransmitterRadius'', 1, ''Particles'', 100, ''Words'', 10, ''Drift'', [1 2 3]);');
    [message, identifier] = lastwarn();
    assert(identifier, 'mcvd:warning');
    assert(~isempty(strfind(row.warning, message)));
    assert(~isempty(strfind(told, 'note: a drift of 1,2,3 is one vector, with 1 µm/s')));
end

function a_missing_program()
    program = getenv('MCVD_PROGRAM');
    setenv('MCVD_PROGRAM', [program '-missing']);
    assert_fails('mcvd:failed', 'setenv(''MCVD_PROGRAM'', PATH)', 'uncoded');
    setenv('MCVD_PROGRAM', program);
end
