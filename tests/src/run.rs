//! Running `cdsat` and `cdsat-check` as a user does.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{OnceLock, mpsc};
use std::time::Duration;
use std::{env, fmt, fs, thread};

use cdsat_check::Answer;

/// After this long a command counts as hanging, and is killed.
const PATIENCE: Duration = Duration::from_secs(120);

/// The path of `cdsat` or `cdsat-check`: in `$CDSAT_BIN`, or else built with the caller's profile.
pub fn binary(name: &str) -> PathBuf {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    let folder = FOLDER.get_or_init(|| env::var_os("CDSAT_BIN").map_or_else(build, PathBuf::from));
    folder.join(name).with_extension(env::consts::EXE_EXTENSION)
}

/// Cargo builds no binary for the tests of another package, so they have to ask for it.
fn build() -> PathBuf {
    let caller = env::current_exe().expect("the running program has a path");
    let mut folders = caller.ancestors().skip(1);
    let folder = folders.find(|folder| !folder.ends_with("deps")).expect("it is in a folder");
    let profile = folder.file_name().filter(|&name| name != "debug").unwrap_or("dev".as_ref());
    let output = Command::new(env!("CARGO"))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(["build", "--workspace", "--bin", "cdsat", "--bin", "cdsat-check", "--profile"])
        .arg(profile)
        .arg("--target-dir")
        .arg(folder.join(".."))
        .output()
        .expect("cargo runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    folder.to_owned()
}

/// How a command ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Output {
    /// Its exit status; none if a signal ended it.
    pub status: Option<i32>,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
}

/// Runs `cdsat` with these arguments and this standard input.
pub fn cdsat(arguments: &[impl AsRef<OsStr>], input: &str) -> Output {
    run(Command::new(binary("cdsat")).args(arguments), input.as_bytes())
}

/// Runs `cdsat-check` with these arguments.
pub fn cdsat_check(arguments: &[impl AsRef<OsStr>]) -> Output {
    run(Command::new(binary("cdsat-check")).args(arguments), b"")
}

/// Runs a command to its end, or kills it if it hangs.
pub fn run(command: &mut Command, input: &[u8]) -> Output {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else { unreachable!("all piped") };
    let (closed, has_closed) = mpsc::channel();
    thread::scope(|scope| {
        // A command is free to end without reading its input.
        scope.spawn(move || _ = stdin.write_all(input));
        let stderr = scope.spawn(|| read_text(stderr));
        let stdout = scope.spawn(move || (read_text(stdout), closed.send(())).0);
        if has_closed.recv_timeout(PATIENCE).is_err() {
            _ = child.kill();
        }
        Output {
            status: child.wait().expect("the command was started").code(),
            stdout: stdout.join().expect("its output is readable"),
            stderr: stderr.join().expect("its output is readable"),
        }
    })
}

fn read_text(mut pipe: impl Read) -> String {
    let mut bytes = Vec::new();
    pipe.read_to_end(&mut bytes).expect("a pipe is readable");
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A temporary folder, which is removed when this is dropped.
pub struct Scratch(tempfile::TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder can be made"))
    }
}

impl Scratch {
    /// The folder itself.
    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    /// The path of a file in the folder, as an argument for a command.
    pub fn path(&self, name: &str) -> String {
        self.folder().join(name).to_str().expect("the path is UTF-8").to_owned()
    }

    /// Writes a file, and gives its path.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        fs::write(&path, content).expect("the temporary folder is writable");
        path
    }
}

/// The options of one run of the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    /// `auto`, `model` or `sharing`.
    pub plan: &'static str,
    /// Whether the certificate holds the whole trail.
    pub trace: bool,
    /// Whether the certificate is JSON.
    pub json: bool,
    /// After how many seconds the solver gives up.
    pub timeout: u32,
}

impl Setup {
    /// A plan with the default kind of certificate.
    pub fn plan(plan: &'static str) -> Self {
        Self { plan, trace: false, json: false, timeout: 60 }
    }

    /// The `model` and the `sharing` plan. For some seeds they trace, and for some they write JSON.
    pub fn both_plans(seed: u64) -> [Self; 2] {
        let (trace, json) = (seed.is_multiple_of(3), seed.is_multiple_of(7));
        ["model", "sharing"].map(|plan| Self { trace, json, ..Self::plan(plan) })
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let trace = if self.trace { " --trace" } else { "" };
        write!(f, "--plan {}{trace} --timeout {}", self.plan, self.timeout)
    }
}

/// The answer to each query of a script, as both the solver and the checker give it.
///
/// # Errors
/// What went wrong, if the solver fails, the checker rejects the certificate, or the two differ.
pub fn solve_and_verify(script: &str, setup: Setup) -> Result<Vec<Answer>, String> {
    let scratch = Scratch::default();
    let certificate = scratch.path(if setup.json { "proof.json" } else { "proof" });
    let options = setup.to_string();
    let arguments: Vec<&str> = options.split(' ').chain(["--proof", &certificate]).collect();
    let Output { status, stdout, stderr } = cdsat(&arguments, script);
    if status != Some(0) {
        return Err(format!("cdsat failed: status {status:?}\n{stdout}{stderr}"));
    }
    let file = fs::File::open(&certificate).map_err(|error| format!("no certificate: {error}"))?;
    let verdicts = cdsat_check::verify(script.as_bytes(), file)
        .map_err(|error| format!("the certificate is rejected: {error}"))?;
    let verified: Vec<Answer> = verdicts.iter().map(|verdict| verdict.answer).collect();
    let printed: Vec<Answer> = stdout.lines().filter_map(parse_answer).collect();
    if printed == verified {
        Ok(verified)
    } else {
        Err(format!("the certificate is for other answers: {verified:?}, not {printed:?}"))
    }
}

pub(crate) fn parse_answer(line: &str) -> Option<Answer> {
    [Answer::Sat, Answer::Unsat, Answer::Unknown].into_iter().find(|a| a.to_string() == line)
}
