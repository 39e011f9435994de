function answer = ispc()
% Only mcvd.m is told that this is Windows.
    callers = dbstack(1);
    answer = ~isempty(callers) && ~isempty(regexp(callers(1).file, '/mcvd\.m$', 'once'));
end
