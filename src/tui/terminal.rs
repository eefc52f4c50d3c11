//! Taking the terminal, and giving it back whatever happens.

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

/// What wakes the stepper. Between these it sleeps.
pub enum Message {
    /// All that was waiting, so that a key held down costs one frame however far behind we are.
    Input(Vec<Event>),
    FileChanged,
    /// We were stopped, and a shell has had the terminal.
    #[cfg_attr(not(unix), expect(dead_code))]
    Continued,
    /// With the signal's number.
    Stop(i32),
}

const HANGUP: i32 = 1;

pub struct Screen {
    terminal: Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    /// The reader waits for this after each batch, and so takes no keys from an editor.
    read_on: Sender<()>,
    has_mouse: bool,
}

impl Screen {
    pub fn open(messages: &Sender<Message>) -> io::Result<Screen> {
        // Under NO_COLOR crossterm would turn each colour into a reset, which also wipes reverse and bold.
        // The mono theme honours it instead.
        crossterm::style::force_color_output(true);
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            leave();
            report(panic);
        }));
        #[cfg(unix)]
        forward_signals(messages.clone())?;
        let (read_on, permits) = mpsc::channel();
        let screen = Screen { terminal: new_terminal()?, read_on, has_mouse: false };
        enter()?;
        // This sets the reader up, so that it misses no change of size.
        event::poll(Duration::ZERO)?;
        let messages = messages.clone();
        std::thread::spawn(move || {
            while messages.send(read_batch().map_or(Message::Stop(HANGUP), Message::Input)).is_ok()
                && permits.recv().is_ok()
            {}
        });
        Ok(screen)
    }

    pub fn read_on(&self) {
        _ = self.read_on.send(());
    }

    pub fn draw(&mut self, uses_mouse: bool, paint: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        match (std::mem::replace(&mut self.has_mouse, uses_mouse), self.has_mouse) {
            (false, true) => execute!(io::stdout(), EnableMouseCapture)?,
            (true, false) => execute!(io::stdout(), DisableMouseCapture)?,
            _ => {}
        }
        self.terminal.draw(|frame| paint(frame.buffer_mut())).map(drop)
    }

    /// ratatui's own way asks the terminal where the cursor is, and waits for an answer that the reader may take.
    pub fn clear(&mut self) -> io::Result<()> {
        self.terminal = new_terminal()?;
        execute!(io::stdout(), Clear(ClearType::All))
    }

    /// Stops the whole job, as the terminal would. A script that started us must stop too, or its shell goes on waiting.
    pub fn suspend(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        self.aside(|| rustix::process::kill_current_process_group(rustix::process::Signal::TSTP))??;
        Ok(())
    }

    /// Gives the terminal back while `action` runs, and then takes it afresh.
    pub fn aside<T>(&mut self, action: impl FnOnce() -> T) -> io::Result<T> {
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
    Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))
}

fn enter() -> io::Result<()> {
    enable_raw_mode()?;
    // An old Windows console has no such mode.
    _ = execute!(io::stdout(), EnableBracketedPaste);
    execute!(io::stdout(), EnterAlternateScreen, Clear(ClearType::All))
}

/// Does all that it can, since the terminal may be gone.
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
    // With no time at all, crossterm would not even look at what it has already parsed.
    while events.len() < 4096 && event::poll(Duration::from_micros(50))? {
        events.push(event::read()?);
    }
    Ok(events)
}

/// SIGHUP stays fatal: once the terminal has closed, reading it would spin.
#[cfg(unix)]
fn forward_signals(messages: Sender<Message>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGINT, SIGQUIT, SIGCONT])?;
    std::thread::spawn(move || {
        // While an editor has the terminal, Ctrl-C and Ctrl-\ are meant for that.
        let is_ours = |signal: &i32| *signal == SIGTERM || crossterm::terminal::is_raw_mode_enabled().unwrap_or(true);
        let message = |signal| if signal == SIGCONT { Message::Continued } else { Message::Stop(signal) };
        signals.forever().filter(is_ours).try_for_each(|signal| messages.send(message(signal)))
    });
    Ok(())
}
