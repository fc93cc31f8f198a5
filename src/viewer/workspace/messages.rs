//! What the viewer has to tell the user. Each message appears over the view, and stays in a log.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Note,
    Warning,
    Error,
}

pub(crate) struct Message {
    pub level: Level,
    pub text: String,
    /// When it leaves the view. An error stays until it is dismissed.
    pub until: Option<Instant>,
}

impl Message {
    pub fn is_showing(&self) -> bool {
        self.until.is_none_or(|until| until > Instant::now())
    }
}

#[derive(Default)]
pub(crate) struct Messages {
    /// Oldest first.
    pub log: VecDeque<Message>,
}

impl Messages {
    pub fn note(&mut self, text: impl Into<String>) {
        self.push(Level::Note, text.into(), Some(5));
    }

    pub fn warnings(&mut self, texts: impl IntoIterator<Item = String>) {
        for text in texts {
            log::warn!("{text}");
            self.push(Level::Warning, text, Some(12));
        }
    }

    pub fn error(&mut self, text: impl Into<String>) {
        let text = text.into();
        log::error!("{text}");
        self.push(Level::Error, text, None);
    }

    fn push(&mut self, level: Level, text: String, seconds: Option<u64>) {
        const MOST: usize = 300;
        self.log.retain(|message| message.text != text);
        self.log.drain(..self.log.len().saturating_sub(MOST));
        self.log.push_back(Message {
            level,
            text,
            until: seconds.map(|seconds| Instant::now() + Duration::from_secs(seconds)),
        });
    }

    /// Takes off the view the errors about something that has since gone well.
    pub fn settle(&mut self, subject: &str) {
        let errors = self.log.iter_mut().filter(|message| message.until.is_none() && message.text.contains(subject));
        errors.for_each(|message| message.until = Some(Instant::now()));
    }

    /// When the next message leaves the view.
    pub fn deadline(&self) -> Option<Instant> {
        self.log.iter().filter(|message| message.is_showing()).filter_map(|message| message.until).min()
    }
}
