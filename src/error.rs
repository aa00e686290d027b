//! Failures: a fixed status number for programs and a message for people.

/// The outcome of a call. The numbers are part of the C ABI and never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(i32)]
#[non_exhaustive]
pub enum Status {
    /// The call succeeded.
    Ok = 0,
    /// A pointer that must not be NULL was.
    NullPointer = 1,
    /// An index, array length or other argument is out of range.
    InvalidArgument = 2,
    /// The model has no parameter of this name.
    UnknownParameter = 3,
    /// The parameter cannot take this value.
    InvalidValue = 4,
    /// A particle name or PDG code is not known.
    UnknownParticle = 5,
    /// The process is not of the form "a b > c d ...".
    MalformedProcess = 6,
    /// The process has no tree amplitude in the Standard Model: it may be taken as zero.
    NoTreeAmplitude = 7,
    /// The request makes sense but lies outside the library: it must not be taken as zero.
    Unsupported = 8,
    /// At least one point is not valid. Its outputs are NaN; the others were computed.
    BadPoint = 9,
    /// The process needs more memory than the model's `memory_limit`.
    MemoryLimit = 10,
    /// The system has no memory left.
    OutOfMemory = 11,
    /// A file cannot be opened, read or written.
    FileAccess = 12,
    /// A file's content is malformed.
    FileFormat = 13,
    /// The call met a fault in bornite itself.
    Internal = 14,
}

/// A failure, with a message that names its cause and the input at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.messages[0])]
pub struct Error(Box<Failure>);

/// The content of an [`Error`] is boxed so that success is returned in a register.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Failure {
    status: Status,
    /// The message is kept with its points, legs and beams counted from 0, and from 1.
    messages: [String; 2],
}

impl Error {
    #[cold]
    pub(crate) fn new(status: Status, message: impl Into<String>) -> Self {
        let message = message.into();
        Self::counting(status, |_| message.clone())
    }

    /// A failure whose message holds indices. `message` gets the number that they start from.
    #[cold]
    pub(crate) fn counting(status: Status, message: impl Fn(usize) -> String) -> Self {
        let messages = [0, 1].map(message);
        Self(Box::new(Failure { status, messages }))
    }

    /// Gives the same failure with `place: ` before its message, to say where it arose.
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        Self::new(self.status(), format!("{place}: {self}"))
    }

    /// Gives the message with its indices counted from 0, and from 1.
    pub(crate) fn messages(&self) -> [&str; 2] {
        self.0.messages.each_ref().map(String::as_str)
    }

    /// The kind of failure.
    pub fn status(&self) -> Status {
        self.0.status
    }
}

/// The result of every fallible call.
pub type Result<T> = std::result::Result<T, Error>;

/// Returns early with a [`Status`] variant and a formatted message.
macro_rules! fail {
    ($status:ident, $($message:tt)+) => {
        return Err($crate::error::Error::new(
            $crate::error::Status::$status,
            format!($($message)+),
        ))
    };
}
pub(crate) use fail;

/// Refuses an array whose length is not the one that the call needs.
#[inline(always)]
pub(crate) fn check_length(name: &str, found: usize, needed: usize) -> Result<()> {
    if found != needed {
        return Err(wrong_length(name, found, needed));
    }
    Ok(())
}

#[cold]
fn wrong_length(name: &str, found: usize, needed: usize) -> Error {
    let message = format!("{name} has {found} entries, but this call needs {needed}");
    Error::new(Status::InvalidArgument, message)
}

/// Quotes a user's text in a message, cut to a readable length.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
