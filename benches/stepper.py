"""Drives the real stepper in a pseudo-terminal, and reads its CPU time and memory from /proc."""
import fcntl, os, pty, random, re, select, struct, tempfile, termios, time

from measure import DEEP, LOOP, SEMTUI, run


class Stepper:
    def __init__(self, program, size=(24, 80)):
        self.file = tempfile.NamedTemporaryFile('w', suffix='.l2')
        self.file.write(program)
        self.file.flush()
        self.pid, self.terminal = pty.fork()
        if self.pid == 0:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack('4H', *size, 0, 0))
            os.execv(SEMTUI, [SEMTUI, self.file.name])
        self.press('')

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.write(self.terminal, b'q')
        os.waitpid(self.pid, 0)

    def cpu(self):
        tasks = f'/proc/{self.pid}/task'
        return sum(int(open(f'{tasks}/{task}/schedstat').read().split()[0]) for task in os.listdir(tasks)) / 1e9

    def press(self, keys, quiet=0.15):
        """Returns the CPU seconds used until the stepper has drawn and gone back to sleep."""
        before = self.cpu()
        os.write(self.terminal, keys.encode())
        select.select([self.terminal], [], [])
        while True:
            used = self.cpu()
            if select.select([self.terminal], [], [], quiet)[0]:
                os.read(self.terminal, 1 << 16)
            elif self.cpu() == used:
                return used - before

    def peak_mib(self):
        return int(re.search(r'VmHWM:\s+(\d+)', open(f'/proc/{self.pid}/status').read())[1]) / 1024


def frames(small, large):
    """The median cost of a key that only draws. The two take turns, so that noise falls on both alike."""
    with Stepper(small[0]) as one, Stepper(large[0]) as other:
        one.press(f'{small[1]}G')
        other.press(f'{large[1]}G')
        turns = [(one.press('.', 0.004), other.press('.', 0.004)) for _ in range(101)]
        return [sorted(times)[50] for times in zip(*turns)]


def report(what, figure):
    print(f'{what:58}{figure}', flush=True)


long_loop = LOOP % 7_692_308
run_time, steps = run('l2', 'small-step', long_loop)
report(f'run, {steps:,} steps', f'{run_time:.2f} s')


def end():
    with Stepper(long_loop) as stepper:
        return stepper.press('G')


with Stepper(long_loop) as stepper:
    end_time = min(end(), end(), stepper.press('G'))
    report('End, against run', f'{end_time / run_time:.1f}  ({end_time:.2f} s)')
    report('the slowest of 20 steps back, against run', f'{max(stepper.press("h") for _ in range(20)) / run_time:.4f}')
    jumps = random.Random(1).sample(range(steps), 20)
    report('the slowest of 20 jumps, against run', f'{max(stepper.press(f"{step}G") for step in jumps) / run_time:.4f}')
    report('3,000 presses of a held key', f'{stepper.press("h" * 3000):.3f} s')
    report('peak memory', f'{stepper.peak_mib():.0f} MiB')
    before = stepper.cpu()
    time.sleep(2)
    report('CPU over two idle seconds', f'{stepper.cpu() - before:.4f} s')

lines = lambda count: 'l := !l + 1;\n' * count + '!l'
for what, small, large in [
    ('at step 100 million', (LOOP % 3, 8), (long_loop, 8 + 13 * 7_692_307)),
    ('a million calls deep', (DEEP % 60, 5 * 50 + 3), (DEEP % 10**6, 5 * 10**6 + 3)),
    ('in a source of 100,000 lines', (lines(200), 401), (lines(10**5), 200_001)),
]:
    small, large = frames(small, large)
    report(f'a frame {what}, against a small one', f'{large / small:.1f}  ({large * 1e3:.2f} ms)')

# Both have a cell and a closure, so that the picture has something to draw.
WITH_CELL = 'let c = new 0 in let bump = fn n => c := !c + n in %s end end'
for what, program, step in [
    ('at step 100 million', WITH_CELL % 'while true do bump 1', 10**8),
    ('a million calls deep', WITH_CELL % 'let rec s n = if n = 0 then !c else n + s (n - 1) in s 1000100 end', 5 * 10**6),
]:
    with Stepper(program, size=(40, 140)) as stepper:
        stepper.press(f':pane calls\r{step}G')
        by_step = max(stepper.press(key) for key in 'lh' * 10)
        by_call = max(stepper.press(key) for key in 'J' + 'lllhhh' * 3 + 'J')
        report(f'every pane {what}: the slowest key', f'{by_step * 1e3:.0f} ms by step, {by_call * 1e3:.0f} ms by call')
