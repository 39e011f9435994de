function rows = mcvd(varargin)
%MCVD Channel coding for molecular communication via diffusion.
%   ROWS = MCVD(CODE, Name, Value, ...) gives error rates, as the command "mcvd ber" does.
%   CODE is one of these, or a cell array of several:
%     'ckm:4,5'                a spec; MCVD('code') lists the families
%     C                        a codebook of 0s and 1s, one word a row
%     struct('generator', G)   a linear code, by its generator
%     struct('checks', H)      or by its parity checks
%
%   ROWS = MCVD(COMMAND, OPERANDS, Name, Value, ...) runs any other command. Several operands
%   go in a cell array. MCVD('help') lists the commands, and MCVD('help', 'ber') the flags.
%
%   A name is a flag in any spelling: 'NoiseVariance', 'noise_variance' or 'noise-variance'.
%   A value is a number, a vector, a logical, text, or a cell array of these; [] keeps the
%   default. An array can stand for any file that is read, such as that of 'Taps'.
%
%   ROWS is a struct array with the fields of --format json, and NaN for a missing number.
%   struct2table(ROWS, 'AsArray', true) makes it a table. A command without rows gives its bits,
%   one word a row, or else its text. Errors are mcvd:input or mcvd:failed, warnings mcvd:warning.
%
%   The program is the one that setenv('MCVD_PROGRAM', PATH) names, or else the mcvd beside this
%   file, or else the one on the system's PATH.
%
%   Examples:
%     rows = mcvd('ckm:4,5', 'Molecules', 100:25:300);
%     semilogy([rows.molecules], [rows.ber])
%     rows = mcvd({[0 0 0; 1 0 1], 'uncoded'}, 'Taps', [0.3 0.1 0.05], 'Label', {'mine', 'none'});
%     taps = mcvd('channel', 'HalfLife', '500ms');

    given = cellfun(@without_strings, varargin, 'UniformOutput', false);
    if isempty(given)
        error('mcvd:input', 'give a code or a command, as in mcvd(''ckm:4,5'', ''Molecules'', 100)');
    end
    folder = tempname();
    mkdir(folder);
    cleanup = onCleanup(@() remove_folder(folder));

    command = 'ber';
    if is_command(given{1}, folder)
        command = given{1};
        given(1) = [];
    end
    usage = usage_of(command, folder);
    operands = {};
    if mod(numel(given), 2) == 1
        operands = operands_from(given{1}, usage, folder);
        given(1) = [];
    end
    flags = {};
    for at = 1:2:numel(given)
        flags = [flags, flags_from(given{at}, given{at + 1}, usage, folder)]; %#ok<AGROW>
    end
    if usage.has_rows && ~any(strncmp(flags, '--format=', 9))
        flags{end + 1} = '--format=json';
    end

    [status, printed, messages] = call([{command}, flags, operands], folder);
    report(status, messages);
    if any(strcmp(flags, '--format=json'))
        rows = rows_from(printed);
    elseif ~isempty(printed) && all(printed == '0' | printed == '1' | printed == char(10))
        rows = char(strsplit(strtrim(printed), char(10))) - '0';
    else
        rows = printed;
    end
end

% From MATLAB's values to arguments

function value = without_strings(value)
    if isa(value, 'string') && isscalar(value)
        value = char(value);
    elseif isa(value, 'string')
        value = cellstr(value);
    elseif iscell(value)
        value = cellfun(@without_strings, value, 'UniformOutput', false);
    end
end

function answer = is_command(word, folder)
    answer = ischar(word) && isrow(word) && all(word >= 'a' & word <= 'z') ...
        && call({'help', word}, folder) == 0;
end

function usage = usage_of(command, folder)
% What a command takes is read from its help, so this file holds no list that could go stale.
    [status, text, messages] = call({'help', command}, folder);
    report(status, messages);
    synopsis = regexp(text, 'Usage:[^\n]*', 'match', 'once');
    synopsis = regexprep(synopsis, '\[OPTIONS\]|--\S+ <\S+>', '');
    usage.operands = [regexp(synopsis, '(?<=[<\[])[A-Z]+', 'match'), {'TEXT'}];
    usage.flags = regexp(text, '(?<=\n      --|\n  -\w, --)[\w-]+(\[=\S+| <\S+)?', 'match');
    usage.has_rows = ~isempty(regexp(text, 'values:[^\]]*json', 'once'));
end

function operands = operands_from(given, usage, folder)
    operands = items_of(given);
    for at = 1:numel(operands)
        kind = usage.operands{max(1, min(at, numel(usage.operands) - 1))};
        operands{at} = text_from(operands{at}, kind, 'the first argument', folder);
    end
    if any(strncmp(operands, '-', 1))
        operands = [{'--'}, operands];
    end
end

function flags = flags_from(name, value, usage, folder)
    if ~ischar(name) || ~isrow(name) || isempty(regexp(name, '^-*[A-Za-z][\w-]*$', 'once'))
        error('mcvd:input', ['a name such as ''Molecules'' must stand before each value; ' ...
            'several codes go in a cell array, as in {''ckm:4,5'', ''uncoded''}']);
    end
    letters = @(text) lower(regexprep(text, '[-_]|[ \[].*', ''));
    known = usage.flags(strcmp(letters(usage.flags), letters(name)));
    if isempty(known)
        % The command refuses it, and suggests what was meant.
        flags = {['--' lower(regexprep(name, {'^-+', '_', '([a-z])([A-Z])'}, {'', '-', '$1-$2'}))]};
        return
    end
    flag = ['--' regexp(known{1}, '^[\w-]+', 'match', 'once')];
    kind = regexp(known{1}, '[A-Z][A-Z:]*', 'match', 'once');
    if isnumeric(value) && isequal(size(value), [0 0])
        flags = {};
    elseif isempty(kind)
        flags = repmat({flag}, 1, double(is_true(value, name)));
    else
        texts = cellfun(@(item) text_from(item, kind, name, folder), items_of(value), ...
            'UniformOutput', false);
        if isempty(texts)
            error('mcvd:input', '%s is empty; give it a value, or leave it out', name);
        elseif ~any(strcmp(kind, {'TEXT', 'FILE', 'SPEC'}))
            texts = {strjoin(texts, ',')};
        end
        flags = cellfun(@(text) [flag '=' text], texts, 'UniformOutput', false);
    end
end

function items = items_of(value)
    if iscell(value)
        items = reshape(value, 1, []);
    elseif isstruct(value)
        items = num2cell(reshape(value, 1, []));
    else
        items = {value};
    end
end

function answer = is_true(value, name)
    is = @(options) any(cellfun(@(option) isequal(value, option), options));
    answer = is({true, 'true', 'on'});
    if ~answer && ~is({false, 'false', 'off'})
        error('mcvd:input', '%s must be true or false', name);
    end
end

function text = text_from(value, kind, name, folder)
% KIND is the word that stands for the value in the command's help.
    if strcmp(kind, 'BOOL')
        text = mat2str(is_true(value, name));
    elseif ischar(value) && size(value, 1) <= 1
        text = reshape(value, 1, []);
    elseif strcmp(kind, 'SPEC')
        text = spec_from(value, folder);
    elseif strcmp(kind, 'FILE')
        text = saved(value, 'array', 'x', name, folder);
    elseif strcmp(kind, 'BITS')
        check_array(value, name);
        text = strjoin(numerals(value.'), ' ');
    else
        check_array(value, name);
        if ~isvector(value)
            error('mcvd:input', '%s is a matrix; give a number or a vector', name);
        end
        separators = ',:';
        text = strjoin(numerals(value), separators(1 + any(kind == ':')));
    end
end

function spec = spec_from(code, folder)
    if ~isstruct(code)
        spec = ['file:' saved(code, 'codebook', 'C', 'a codebook', folder)];
    elseif isscalar(code) && isequal(lower(fieldnames(code)), {'generator'})
        matrix = struct2cell(code);
        spec = ['linear:' saved(matrix{1}, 'generator', 'G', 'a generator', folder)];
    elseif isscalar(code) && isequal(lower(fieldnames(code)), {'checks'})
        matrix = struct2cell(code);
        spec = ['checks:' saved(matrix{1}, 'checks', 'H', 'a parity-check matrix', folder)];
    else
        error('mcvd:input', 'a linear code is struct(''generator'', G) or struct(''checks'', H)');
    end
end

function check_array(value, name)
    if ~(isnumeric(value) || islogical(value)) || ~isreal(value) || ~ismatrix(value)
        error('mcvd:input', '%s is a %s %s; give one line of text, or real numbers', ...
            name, mat2str(size(value)), class(value));
    elseif isempty(value)
        error('mcvd:input', '%s is empty; give it a value, or leave it out', name);
    end
end

function texts = numerals(values)
% Each with the few digits that give it back exactly, since rows and messages repeat them.
    texts = cell(1, numel(values));
    for at = 1:numel(values)
        value = full(values(at));
        if ~isfloat(value)
            formats = {'%u', '%d'};
            texts{at} = sprintf(formats{1 + (value < 0)}, value);
            continue
        end
        for digits = [6 15 17]
            texts{at} = sprintf('%.*g', digits, value);
            if cast(str2double(texts{at}), class(value)) == value
                break
            end
        end
    end
end

function path = saved(array, stem, variable, name, folder)
    check_array(array, name);
    numbered = @(number) fullfile(folder, sprintf('%s%d.mat', stem, number));
    number = 1;
    while isfile(numbered(number))
        number = number + 1;
    end
    path = numbered(number);
    contents.(variable) = double(array); %#ok<STRNU>
    save(path, '-v6', '-struct', 'contents');
end

% The call

function [status, printed, messages] = call(words, folder)
% No text of the user's reaches a shell. The arguments go in a file, and the two paths in
% variables, which a shell puts in place without reading them again.
    if any([words{:}] == 0)
        error('mcvd:input', 'text cannot hold char(0); take it out');
    end
    request = [{pwd()}, words; repmat({char(0)}, 1, 1 + numel(words))];
    write_text(fullfile(folder, 'request'), [request{:}]);
    program = program_path();
    setenv('MCVD_CALL_PROGRAM', program);
    setenv('MCVD_CALL_FOLDER', folder);
    if ispc()
        % cmd.exe drops the outer quotes of a line that opens with one.
        [status, complaint] = system(['<NUL "%MCVD_CALL_PROGRAM%" --request "%MCVD_CALL_FOLDER%\request"' ...
            ' >"%MCVD_CALL_FOLDER%\out" 2>"%MCVD_CALL_FOLDER%\err"']);
    else
        % MATLAB uses the user's own shell, which may be csh or fish.
        [status, complaint] = system(['/bin/sh -c ''"$MCVD_CALL_PROGRAM" --request "$MCVD_CALL_FOLDER/request"' ...
            ' </dev/null >"$MCVD_CALL_FOLDER/out" 2>"$MCVD_CALL_FOLDER/err"''']);
    end
    % The folder is gone when the call returns, so its files go by their names alone.
    prefix = [folder filesep()];
    if ~isfile([prefix 'out'])
        error('mcvd:failed', 'the shell cannot write in %s; choose another temporary folder. %s', ...
            folder, strtrim(complaint));
    end
    printed = strrep(read_text([prefix 'out']), strrep(prefix, '\', '\\'), '');
    messages = strrep(read_text([prefix 'err']), prefix, '');
    if strncmp(messages, 'error: unexpected argument ''--request''', 38)
        error('mcvd:failed', '%s is older than mcvd.m; update it', program);
    elseif status ~= 0 && status ~= 130 && isempty(regexp(messages, '^error: ', 'once', 'lineanchors'))
        error('mcvd:failed', ['%s ended with status %d: %s\nIf it was not found, put it beside ' ...
            'mcvd.m, or name it with setenv(''MCVD_PROGRAM'', PATH).'], ...
            program, status, strtrim([messages complaint]));
    end
end

function program = program_path()
    program = getenv('MCVD_PROGRAM');
    if isempty(program)
        program = ['mcvd' repmat('.exe', 1, double(ispc()))];
        beside = fullfile(fileparts(mfilename('fullpath')), program);
        if isfile(beside)
            program = beside;
        end
    end
end

function report(status, messages)
    starts = unique([1, regexp(messages, '^(error|warning|note): ', 'lineanchors')]);
    ends = [starts(2:end) - 1, numel(messages)];
    for at = 1:numel(starts)
        message = strtrim(messages(starts(at):ends(at)));
        if strncmp(message, 'error: ', 7)
            identifiers = {'mcvd:failed', 'mcvd:input'};
            message = regexprep(message(8:end), '\s*\n(Usage:|For more information|  tip: to pass)[^\n]*', '');
            error(identifiers{1 + (status == 2)}, '%s', message);
        elseif strncmp(message, 'warning: ', 9)
            warning('mcvd:warning', '%s', message(10:end));
        elseif ~isempty(message)
            fprintf('%s\n', message);
        end
    end
    if status == 130
        warning('mcvd:warning', 'the command was interrupted; these are its results so far');
    end
end

function rows = rows_from(json)
    rows = struct([]);
    if ~any(json == '{')
        return
    end
    rows = jsondecode(json);
    for field = fieldnames(rows).'
        values = {rows.(field{1})};
        % Octave's jsondecode can be off in the last digit, and a setting then differs from itself.
        numbers = cellfun('isclass', values, 'double') & cellfun('prodofsize', values) == 1;
        if any(mod([values{numbers}], 1))
            written = regexp(json, ['(?<="' field{1} '": )-?\d[^,}\s]*'], 'match');
            if numel(written) == sum(numbers)
                values(numbers) = num2cell(str2double(written));
            end
        end
        % With [] for a missing number, [rows.ber] would fall out of step with [rows.molecules].
        missing = cellfun('isempty', values);
        is_text = cellfun('isclass', values, 'char');
        if strcmp(field{1}, 'warning') || (any(is_text) && all(is_text | missing))
            values(missing) = {''};
        else
            values(missing) = {NaN};
        end
        lists = cellfun('size', values, 1) > 1 & cellfun('size', values, 2) == 1;
        values(lists) = cellfun(@transpose, values(lists), 'UniformOutput', false);
        [rows.(field{1})] = values{:};
    end
end

% Files

function write_text(path, text)
    [file, cause] = fopen(path, 'w');
    if file < 0
        error('mcvd:failed', 'cannot write %s: %s', path, cause);
    end
    fwrite(file, unicode2native(text, 'UTF-8'));
    fclose(file);
end

function text = read_text(path)
    text = '';
    file = fopen(path, 'r');
    if file >= 0
        bytes = fread(file, [1 Inf], '*uint8');
        fclose(file);
        if ~isempty(bytes)
            text = decoded(bytes);
        end
    end
end

function text = decoded(bytes)
    try
        text = native2unicode(bytes, 'UTF-8');
        regexp(text, '.', 'once');
    catch
        % cmd.exe complains in its own code page, which Octave's regexp refuses.
        text = native2unicode(bytes, 'ISO-8859-1');
    end
end

function remove_folder(folder)
    if exist('OCTAVE_VERSION', 'builtin')
        confirm_recursive_rmdir(false, 'local');
    end
    [~] = rmdir(folder, 's');
end
