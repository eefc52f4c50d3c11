//! Records the open calls, for a semantics whose rules keep no stack of their own. The picture shows them.

use crate::kernel::data::{Env, Link};

/// No screen has room for more calls than this.
pub const MOST_FRAMES: usize = 12;

/// The newest open calls, and the environment of the main program.
pub struct Frames<V: 'static> {
    pub main: Env<V>,
    /// The newest call comes first.
    pub calls: Vec<Frame<V>>,
    /// How many older calls are left out.
    pub more: usize,
}

/// One open call.
#[derive(Clone)]
pub struct Frame<V: 'static> {
    pub function: V,
    pub argument: V,
    pub env: Env<V>,
    /// The number of bindings in `env` that the call did not make itself.
    pub inherited: usize,
}

#[derive(Clone)]
pub struct CallStack<V: 'static>(Link<OpenCall<V>>);

struct OpenCall<V: 'static> {
    /// The frame as it was when the call was entered.
    frame: Frame<V>,
    callers_env: Env<V>,
    callers: CallStack<V>,
    main: Env<V>,
    depth: usize,
}

impl<V: Clone> CallStack<V> {
    pub const fn new() -> Self {
        CallStack(Link::end())
    }

    /// Returns the stack with one more call. The body starts in `env`, whose newest binding is the parameter.
    #[cold]
    pub fn entering(&self, function: &V, env: &Env<V>, callers_env: &Env<V>) -> Self {
        let Some((_, argument)) = env.newest() else { return self.clone() };
        let (function, argument, inherited) = (function.clone(), argument.clone(), env.older().len());
        CallStack(Link::new(OpenCall {
            frame: Frame { function, argument, env: env.clone(), inherited },
            callers_env: callers_env.clone(),
            callers: self.clone(),
            main: self.0.get().map_or(callers_env, |newest| &newest.main).clone(),
            depth: self.depth() + 1,
        }))
    }

    /// Returns the stack without its newest call.
    pub fn leaving(&self) -> Self {
        self.0.get().map_or(self, |newest| &newest.callers).clone()
    }

    /// `env` is the current environment of the newest call.
    pub fn frames(&self, env: &Env<V>) -> Frames<V> {
        let (mut calls, mut reached) = (Vec::new(), env);
        for call in std::iter::successors(self.0.get(), |call| call.callers.0.get()).take(MOST_FRAMES) {
            calls.push(Frame { env: reached.clone(), ..call.frame.clone() });
            reached = &call.callers_env;
        }
        let main = self.0.get().map_or(env, |newest| &newest.main).clone();
        Frames { main, more: self.depth() - calls.len(), calls }
    }

    fn depth(&self) -> usize {
        self.0.get().map_or(0, |newest| newest.depth)
    }
}
