//! Sets up the terminal, reads its events, and restores it even after a panic or a signal.

use std::io::{self, BufWriter, Stdout};
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event,
};
use crossterm::terminal::{
    Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

/// An event that wakes the stepper. The stepper sleeps between messages.
pub enum Message {
    /// All the input that was waiting. A key that is held down then costs one frame, however many presses are queued.
    Input(Vec<Event>),
    FileChanged,
    /// The process continues after it was stopped, so a shell has used the terminal in between.
    #[cfg_attr(not(unix), expect(dead_code))]
    Continued,
    /// The process must exit because of the signal with this number.
    Stop(i32),
}

const HANGUP: i32 = 1;
const OUTPUT_BUFFER_BYTES: usize = 1 << 16;
const LARGEST_BATCH: usize = 4096;

pub struct Screen {
    terminal: Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    /// The input thread waits on this channel after each batch, so that it takes no keys away from an editor.
    permits: Sender<()>,
    has_mouse: bool,
}

impl Screen {
    pub fn open(messages: &Sender<Message>) -> io::Result<Screen> {
        // Under NO_COLOR, crossterm would turn each colour into a reset, which also removes reverse and bold. The mono
        // theme respects NO_COLOR instead.
        crossterm::style::force_color_output(true);
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            leave();
            report(panic);
        }));
        #[cfg(unix)]
        forward_signals(messages.clone())?;
        let (permits, granted) = mpsc::channel();
        let screen = Screen { terminal: new_terminal()?, permits, has_mouse: false };
        enter()?;
        // Polling once starts crossterm's reader, so that it misses no resize.
        event::poll(Duration::ZERO)?;
        let messages = messages.clone();
        std::thread::spawn(move || {
            while messages.send(read_batch().map_or(Message::Stop(HANGUP), Message::Input)).is_ok()
                && granted.recv().is_ok()
            {}
        });
        Ok(screen)
    }

    pub fn resume_reading(&self) {
        _ = self.permits.send(());
    }

    pub fn draw(&mut self, uses_mouse: bool, paint: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        match (std::mem::replace(&mut self.has_mouse, uses_mouse), self.has_mouse) {
            (false, true) => execute!(io::stdout(), EnableMouseCapture)?,
            (true, false) => execute!(io::stdout(), DisableMouseCapture)?,
            _ => {}
        }
        self.terminal.draw(|frame| paint(frame.buffer_mut())).map(drop)
    }

    /// Replaces ratatui's `clear`, which asks the terminal for the cursor's position. Our input thread could take the
    /// answer, and ratatui would keep waiting for it.
    pub fn clear(&mut self) -> io::Result<()> {
        self.terminal = new_terminal()?;
        execute!(io::stdout(), Clear(ClearType::All))
    }

    /// Stops the whole process group, as the terminal would. A script that started semtui must stop too, or its shell
    /// keeps waiting.
    pub fn suspend(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        self.with_terminal_restored(|| rustix::process::kill_current_process_group(rustix::process::Signal::TSTP))??;
        Ok(())
    }

    /// Restores the terminal while `action` runs, and then sets it up again.
    pub fn with_terminal_restored<T>(&mut self, action: impl FnOnce() -> T) -> io::Result<T> {
        leave();
        let result = action();
        self.has_mouse = false;
        enter()?;
        self.clear().map(|()| result)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        leave();
    }
}

fn new_terminal() -> io::Result<Terminal<CrosstermBackend<BufWriter<Stdout>>>> {
    Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, io::stdout())))
}

fn enter() -> io::Result<()> {
    enable_raw_mode()?;
    // An old Windows console does not support bracketed paste.
    _ = execute!(io::stdout(), EnableBracketedPaste);
    execute!(io::stdout(), EnterAlternateScreen, Clear(ClearType::All))
}

/// Restores the terminal. Errors are ignored, because the terminal may be gone.
fn leave() {
    if crossterm::terminal::is_raw_mode_enabled().unwrap_or(true) {
        _ = execute!(io::stdout(), DisableMouseCapture);
        _ = execute!(io::stdout(), DisableBracketedPaste);
        _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
        _ = disable_raw_mode();
    }
}

fn read_batch() -> io::Result<Vec<Event>> {
    let mut events = vec![event::read()?];
    // With a timeout of zero, crossterm would not even return the events that it has already parsed.
    while events.len() < LARGEST_BATCH && event::poll(Duration::from_micros(50))? {
        events.push(event::read()?);
    }
    Ok(events)
}

/// SIGHUP is left fatal, because reading a closed terminal would loop forever.
#[cfg(unix)]
fn forward_signals(messages: Sender<Message>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGINT, SIGQUIT, SIGCONT])?;
    std::thread::spawn(move || {
        // While an editor has the terminal, Ctrl-C and Ctrl-\ are meant for the editor.
        let is_ours = |signal: &i32| *signal == SIGTERM || crossterm::terminal::is_raw_mode_enabled().unwrap_or(true);
        let message = |signal| if signal == SIGCONT { Message::Continued } else { Message::Stop(signal) };
        signals.forever().filter(is_ours).try_for_each(|signal| messages.send(message(signal)))
    });
    Ok(())
}
