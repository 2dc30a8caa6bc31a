//! What a failed try means: whose fault it is, and whether another try can help.
//!
//! A refused greeting, sign-in, sender or message, a spent quota, a full mailbox and denied relaying are all tried
//! again. Only a lasting refusal of the recipient ends a mail at once.

use lettre::transport::smtp::Error;
use std::error::Error as _;

/// Why a try failed, in words for the log. Of a reply they quote only the codes: its text may hold the address.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// The recipient is refused for good.
    NoSuchMailbox(String),
    /// Other mail may still go.
    ThisMail(String),
    /// Other mail would fail too.
    AllMail(String),
}

/// A step of the conversation with the server.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Greeting,
    StartTls,
    SignIn,
    Sender,
    Recipient,
    Message,
}

impl Step {
    fn name(self) -> &'static str {
        match self {
            Step::Greeting => "the greeting",
            Step::StartTls => "STARTTLS",
            Step::SignIn => "the sign-in",
            Step::Sender => "the sender",
            Step::Recipient => "the recipient",
            Step::Message => "the message",
        }
    }
}

impl Failure {
    /// Explains an error at that step.
    pub(super) fn at(step: Step) -> impl Fn(Error) -> Failure {
        move |error| match error.status() {
            Some(code) => {
                let text = error.source().map(ToString::to_string).unwrap_or_default();
                Reply::new(code.into(), &text).explain(step)
            }
            // The library's message quotes what it could not read.
            None if error.is_response() => {
                Failure::AllMail(format!("the SMTP server hung up or gave no readable answer at {}", step.name()))
            }
            None => Failure::AllMail(format!("the SMTP connection failed at {}: {error}", step.name())),
        }
    }
}

/// A refusal by the server.
struct Reply {
    code: u16,
    /// The enhanced status code of RFC 3463, such as 5.1.1.
    status: Option<[u16; 3]>,
    /// In lower case, and without addresses, which can spell anything.
    words: String,
}

impl Reply {
    fn new(code: u16, text: &str) -> Reply {
        let words: Vec<&str> = text.split_whitespace().filter(|word| !word.contains('@')).collect();
        let status = words.iter().filter_map(|word| status_in(word)).find(|status| status[0] == code / 100);
        Reply { code, status, words: words.join(" ").to_lowercase() }
    }

    fn explain(&self, step: Step) -> Failure {
        let codes = match self.status {
            Some([class, subject, detail]) => format!("{} {class}.{subject}.{detail}", self.code),
            None => self.code.to_string(),
        };
        let cause = |what: &str| format!("the SMTP server {what} ({codes})");
        let refuses_step = cause(&format!("refuses {}{}", step.name(), if self.code < 500 { " for now" } else { "" }));
        let is_about_this_mail = matches!(step, Step::Recipient | Step::Message);

        if self.status == Some([5, 4, 5]) {
            Failure::AllMail(cause("says that the sending quota is spent"))
        } else if self.code == 530 {
            Failure::AllMail(cause("wants a sign-in or TLS first"))
        } else if !is_about_this_mail || self.code == 421 {
            Failure::AllMail(if is_about_this_mail { cause("is closing the connection") } else { refuses_step })
        } else if self.code < 500 {
            Failure::ThisMail(refuses_step)
        } else if matches!(self.status, Some([5, 1, 1 | 2 | 3 | 6 | 10] | [5, 2, 1])) && !self.says(&["sender address"])
        {
            Failure::NoSuchMailbox(cause("refuses the recipient"))
        } else if let Some(what) = self.other_cause() {
            Failure::ThisMail(cause(what))
        } else if step == Step::Recipient && matches!(self.code, 550 | 551 | 553) {
            Failure::NoSuchMailbox(refuses_step)
        } else {
            Failure::ThisMail(refuses_step)
        }
    }

    /// Many servers keep every refusal until they know the recipient, and some give no enhanced code with it.
    fn other_cause(&self) -> Option<&'static str> {
        const SENDER: &[&str] = &["sender", "from address", "mail from", "envelope from"];
        const POLICY: &[&str] = &["spam", "block", "blacklist", "policy", "spf", "reverse dns", "client host"];
        if matches!(self.status, Some([5, 1, 7 | 8])) || self.says(SENDER) {
            Some("refuses the sender")
        } else if self.says(&["relay", "rcpthosts"]) {
            Some("refuses to relay")
        } else if self.says(&["authenticat", "auth required", "log in", "login"]) {
            Some("wants a sign-in or TLS first")
        } else if self.says(&["helo ", "ehlo "]) {
            Some("refuses the greeting")
        } else if self.status == Some([5, 2, 2]) || self.says(&["quota", "limit", "too many", "exceeded", " full"]) {
            Some("says that a quota or a limit is reached")
        } else if matches!(self.status, Some([5, 7, _])) || self.says(POLICY) {
            Some("refuses the mail by its policy")
        } else {
            None
        }
    }

    fn says(&self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.words.contains(phrase))
    }
}

/// The word as an enhanced status code, which qmail writes as `(#5.7.1)`.
fn status_in(word: &str) -> Option<[u16; 3]> {
    let parts = word.trim_matches(['(', '#', ')', ',', ':']).split('.');
    parts.map(|part| part.parse().ok()).collect::<Option<Vec<u16>>>()?.try_into().ok()
}
