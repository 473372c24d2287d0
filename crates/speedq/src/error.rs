use std::io;
use std::path::Path;

/// Why a command gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The broad cause of an [`Error`], which decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Something broke, such as a write to a full disk.
    Failure,
    /// A key, flag or file is at fault.
    BadInput,
    /// The queue is unstable, no exact method covers it, or no speeds meet the limits.
    NoAnswer,
    /// The user asked to stop.
    Interrupted,
    /// Whoever was reading the output has gone.
    ClosedPipe,
}

impl ErrorKind {
    /// The command's exit status.
    pub fn exit_status(self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Failure => 1,
            Self::BadInput => 2,
            Self::NoAnswer => 3,
            Self::Interrupted => 130,
        }
    }
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl ToString) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(crate) fn bad_input(message: impl ToString) -> Self {
        Self::new(ErrorKind::BadInput, message)
    }

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    /// A path that the user gave cannot be used.
    pub(crate) fn cannot(verb: &str, path: &Path, cause: &io::Error) -> Self {
        Self::bad_input(format!("cannot {verb} {}: {cause}", path.display()))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let kind = if error.kind() == io::ErrorKind::BrokenPipe {
            ErrorKind::ClosedPipe
        } else {
            ErrorKind::Failure
        };
        Self::new(kind, format!("cannot write the output: {error}"))
    }
}

impl From<scenario::Error> for Error {
    fn from(error: scenario::Error) -> Self {
        Self::bad_input(error)
    }
}

impl From<traces::Error> for Error {
    fn from(error: traces::Error) -> Self {
        Self::bad_input(error)
    }
}

impl From<queue_models::Error> for Error {
    fn from(error: queue_models::Error) -> Self {
        match error {
            queue_models::Error::Cancelled => Self::interrupted(),
            queue_models::Error::InvalidInput { .. } => Self::bad_input(error),
            _ => Self::new(ErrorKind::NoAnswer, error),
        }
    }
}

impl From<des::Error> for Error {
    fn from(error: des::Error) -> Self {
        match error {
            des::Error::Cancelled => Self::interrupted(),
            des::Error::Observer(cause) => cause.into(),
            des::Error::Unsupported { .. } => Self::bad_input(error),
            _ if error.is_unstable() => Self::new(ErrorKind::NoAnswer, error),
            _ => Self::new(ErrorKind::Failure, error),
        }
    }
}

impl From<inference::Error> for Error {
    fn from(error: inference::Error) -> Self {
        if error == inference::Error::Cancelled { Self::interrupted() } else { Self::bad_input(error) }
    }
}

impl From<optimize::Error> for Error {
    fn from(error: optimize::Error) -> Self {
        match error {
            optimize::Error::Cancelled => Self::interrupted(),
            optimize::Error::InvalidInput(_) => Self::bad_input(error),
            _ => Self::new(ErrorKind::NoAnswer, error),
        }
    }
}

impl From<validate::Error> for Error {
    fn from(error: validate::Error) -> Self {
        let message = error.to_string();
        let kind = match error {
            validate::Error::Cancelled => return Self::interrupted(),
            validate::Error::Solver { cause, .. } => Self::from(cause).kind,
            validate::Error::Simulator { cause, .. } => Self::from(cause).kind,
            _ => ErrorKind::NoAnswer,
        };
        Self { kind, message }
    }
}
