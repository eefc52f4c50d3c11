"""Plants a slip in each rule of the bundled typed languages, and times `semtui test` on it under three seeds.

A step's rule is left out. A typing rule loses its last premise or `where`, and one with neither gets any type at all.
"""
import json, os, re, resource, statistics, subprocess, tempfile
from pathlib import Path
from measure import SEMTUI

SHELF = Path(__file__).parent.parent / 'assets' / 'rules'
LANGUAGES = ['small', 'contexts', 'lists', 'l2', 'l2-data', 'by-name', 'arith', 'stlc', 'l3', 'locks', 'lambda-normal', 'lambda-applicative']
RULE = re.compile(r'(?m)^(?:(?P<premises>[^\n─]+)\n)?─+ (?P<name>\S+)\n(?P<conclusion>(?:[^"\n].*\n)+)')


def slips(language):
    """Each rule's name, with a file that has the slip."""
    for section in re.split(r'(?m)^judgement ', (SHELF / f'{language}.rules').read_text())[1:]:
        judgement = re.match(r'[\w-]+', section)[0]
        for rule in RULE.finditer(section):
            name, conclusion, premises = rule['name'], rule['conclusion'], (rule['premises'] or '').split('    ')
            if judgement != 'types':
                yield name, f'extends {language}\nwithout {name}\n'
                continue
            if premises == ['']:
                conclusion = conclusion.rsplit(' : ', 1)[0] + ' : T₉\n'
            if not (premises == [''] and rule['conclusion'].rstrip().endswith(' : T')):
                yield name, f'extends {language}\njudgement types\n\n{"    ".join(premises[:-1])}\n--- {name}\n{conclusion}'


def test(file, seed):
    """Returns the CPU seconds of the whole command, and the length of its counterexample if it has one."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    out = subprocess.run([SEMTUI, 'test', file, '--seed', str(seed), '--format', 'json'], capture_output=True, text=True).stdout
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    found = [max(map(len, own['counterexample'].values())) for own in json.loads(out)['properties'] if 'counterexample' in own]
    return seconds, min(found, default=None)


with tempfile.TemporaryDirectory() as folder:
    file = os.path.join(folder, 'slip.rules')
    print(f'{"":20}{"slips":>6}{"found":>6}{"median s":>10}{"slowest s":>10}{"longest":>8}   missed, under so many seeds')
    for language in LANGUAGES:
        results = {}
        for name, text in slips(language):
            Path(file).write_text(text)
            results[name] = [test(file, seed) for seed in range(3)]
        missed = {name: sum(length is None for _, length in runs) for name, runs in results.items()}
        found = [run for runs in results.values() for run in runs if run[1] is not None] or [(0, 0)]
        seconds, survivors = [seconds for seconds, _ in found], [f'{name} {count}' for name, count in missed.items() if count]
        print(f'{language:20}{len(results):6}{len(results) - len(survivors):6}{statistics.median(seconds):10.2f}{max(seconds):10.2f}'
              f'{max(length for _, length in found):8}   {", ".join(survivors)}', flush=True)
