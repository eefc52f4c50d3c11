"""What the benchmarks share: the binary, the workloads, and the CPU time of a run."""
import json, os, resource, subprocess

SEMTUI = os.environ['SEMTUI']
LOOP = 'l1 := %d; while !l1 >= 1 do (l2 := !l2 + !l1; l1 := !l1 - 1); !l2'
DEEP = 'let rec f:int -> int = (fn y:int => if 0 >= y then 0 else y + f (y - 1)) in f %d end'


def run(language, semantics, program, steps=10**10):
    """Returns the CPU seconds of the best of three runs, and the steps taken."""
    def once():
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [SEMTUI, 'run', '-', '--lang', language, '-s', semantics, '--format', 'json', '--max-steps', str(steps)]
        answer = json.loads(subprocess.run(command, input=program, capture_output=True, text=True).stdout)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, answer['steps']
    return min(once() for _ in range(3))
