//! One Z3 process that answers many problems, since starting it takes longer than most of them.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use cdsat_check::Answer;

use crate::Problem;
use crate::run::parse_answer;

/// How long Z3 may take, and how much longer before it is replaced: it can miss its own timeout.
const TIMEOUT: &str = "-t:3000";
const PATIENCE: Duration = Duration::from_secs(20);

/// The `z3` on the path, waiting for a problem.
pub struct Z3 {
    child: Child,
    input: ChildStdin,
    lines: Receiver<String>,
}

impl Z3 {
    /// Starts the process.
    ///
    /// # Errors
    /// If there is no `z3` on the path.
    pub fn start() -> io::Result<Self> {
        let mut command = Command::new("z3");
        command.args(["-in", TIMEOUT]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn()?;
        let (Some(input), Some(output)) = (child.stdin.take(), child.stdout.take()) else {
            unreachable!("both are piped");
        };
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(output).lines().map_while(Result::ok).try_for_each(|l| sender.send(l))
        });
        Ok(Self { child, input, lines })
    }

    /// Z3's answer, which is `unknown` if it runs out of time or crashes.
    ///
    /// # Errors
    /// If Z3 refuses the problem, or cannot be started again.
    pub fn solve(&mut self, problem: &Problem) -> io::Result<Answer> {
        let script = format!("(push 1)\n{}(check-sat)\n(pop 1)\n", problem.body());
        self.input.write_all(script.as_bytes())?;
        match self.lines.recv_timeout(PATIENCE) {
            Ok(line) if !line.contains("canceled") => {
                parse_answer(&line).ok_or_else(|| io::Error::other(format!("{line}\n{problem}")))
            }
            _ => {
                *self = Self::start()?;
                Ok(Answer::Unknown)
            }
        }
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
