function [status, printed] = system(line)
% Has Wine's cmd.exe run the line. It goes in a batch file, as Wine would escape an argument's quotes.
    script = [tempname('/tmp') '.bat'];
    file = fopen(script, 'w');
    fprintf(file, '@echo off\r\n%s\r\nexit %%ERRORLEVEL%%\r\n', line);
    fclose(file);
    % A working folder on the network makes cmd.exe start in another. Wine keeps files in TMPDIR.
    [status, printed] = builtin('system', ['cd / && env -u TMPDIR wine cmd /c ''Z:' strrep(script, '/', '\') '''']);
    unlink(script);
end
