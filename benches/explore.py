"""How fast `explore` visits configurations, and in how much memory."""
import json, os, subprocess
from measure import SEMTUI

COUNTER = '(while {0} < {1} do {0} := {0} + 1)'
PROGRAMS = {
    'two threads': ' par '.join(COUNTER.format(name, 320) for name in 'ab'),
    'four threads': ' par '.join(COUNTER.format(name, 9) for name in 'abcd'),
}

print(f'{"":16}{"configurations":>16}{"seconds":>10}{"a second":>12}{"MiB":>8}')
for name, program in PROGRAMS.items():
    child = subprocess.Popen([SEMTUI, 'explore', '--lang', 'while', '-e', program, '--format', 'json'],
                             stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    count = json.load(child.stdout)['configurations']
    usage = os.wait4(child.pid, 0)[2]
    seconds = usage.ru_utime + usage.ru_stime
    print(f'{name:16}{count:16,}{seconds:10.2f}{count / seconds:12,.0f}{usage.ru_maxrss / 1024:8.0f}', flush=True)
