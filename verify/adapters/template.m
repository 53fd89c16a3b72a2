% Copy this file, and put your own program in place of estimate. It works through files:
%
%   truepole validate --method hsvd --export requests.jsonl
%   octave-cli --eval "template('requests.jsonl', 'answers.jsonl')"      (or matlab -batch "...")
%   truepole validate --method hsvd --answers answers.jsonl
%
% Octave can also sit on the pipe:
%
%   truepole validate --method hsvd -- octave-cli --eval template
function template(requests, answers)
    in = 0;
    out = 1;
    if nargin == 2
        in = fopen(requests, 'r');
        out = fopen(answers, 'w');
    end
    while true
        if in == 0
            % Octave's fgetl looks past the newline, and so would wait for the next request.
            text = fscanf(in, ' %[^\n]', 1);
        else
            text = fgetl(in);
        end
        if ~ischar(text) || isempty(text)
            break
        end
        request = jsondecode(text);
        fprintf(out, '{"id": %s, %s}\n', jsonencode(request.id), answer(request));
        if out == 1
            fflush(out);
        end
    end
    fclose('all');
end

function text = answer(request)
    if ~any(strcmp(request.method, {'hsvd', 'any'}))
        text = '"unsupported": true';
        return
    end
    c = complex(request.samples(:, 1), request.samples(:, 2));
    height = floor(numel(c) / 2);
    if isfield(request.options, 'rows')
        height = request.options.rows;
    end
    [z, a] = estimate(c, request.options.order, height);
    s = log(z) / request.dwell_s;
    if isfield(request, 'begin_time_s')
        a = a .* exp(-s * request.begin_time_s);
    end
    % jsonencode would round the numbers to 15 digits or fewer.
    lines = sprintf(['{"frequency_hz": %.17g, "damping_per_s": %.17g, ' ...
                     '"amplitude": %.17g, "phase_rad": %.17g},'], ...
                    [imag(s) / (2 * pi), -real(s), abs(a), angle(a)].');
    text = ['"lines": [' lines(1:end - 1) ']'];
end

% The poles z and amplitudes a of c(n + 1) = sum of a z^n, as columns. Here, a plain HSVD.
function [z, a] = estimate(c, order, height)
    [u, s] = svd(hankel(c(1:height), c(height:end)), 'econ');
    u = u(:, 1:min(order, sum(diag(s) > 1e-14 * s(1))));
    z = eig(u(1:end - 1, :) \ u(2:end, :));
    basis = exp((0:numel(c) - 1).' * log(z).');
    scale = max(abs(basis), [], 1);
    a = ((basis ./ scale) \ c) ./ scale.';
end
