//! `cdsat explain`: shows a derivation in the terminal, as a page, or as a graph.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::interrupt::Interrupt;
use super::{Fatal, load_problem};
use crate::atomic_file::{AtomicFile, is_same_file};
use crate::engine::Plan;
use crate::explain::{Course, Lesson, Settings, dot, interactive, page, read_wishes, text};
use crate::smtlib::Query;

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 the derivation was shown, 1 the script had an error or a \
                        decision was refused, 2 usage or I/O.")]
pub(super) struct Arguments {
    /// The SMT-LIB script
    file: PathBuf,
    /// The first decisions, in order: values (y=4), labels (u=@c), atoms (x>1, !p), or _ to leave
    /// one to the solver
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    decide: Vec<String>,
    /// Step through the derivation at a prompt, and make its decisions
    #[arg(long)]
    interactive: bool,
    /// Write a self-contained web page that steps through the derivation
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// Write the justification graph for Graphviz
    #[arg(long, value_name = "OUT")]
    dot: Option<PathBuf>,
    /// How the search makes its decisions
    #[arg(long, value_enum, default_value = "model")]
    plan: LessonPlan,
    /// Which of the script's queries to explain
    #[arg(long, value_name = "N", default_value = "1")]
    query: std::num::NonZeroUsize,
    /// Cut the derivation after about this many steps; the answer is still found and verified
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    steps: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LessonPlan {
    /// Decide values as well as formulas, and explain conflicts with new atoms
    Model,
    /// Decide formulas only; simplex and congruence closure share equalities
    Sharing,
}

type Renderer = fn(&Lesson, &mut dyn Write) -> io::Result<()>;

pub(super) fn run(arguments: &Arguments) -> Result<(), Fatal> {
    let mut course = course(arguments)?;
    let mut wishes = Vec::new();
    for list in arguments.decide.iter().filter(|list| !list.trim().is_empty()) {
        wishes.extend(read_wishes(list, &mut course.problem).map_err(Fatal::Usage)?);
    }
    let files = create_files(arguments)?;

    let failed = |error| Fatal::Usage(format!("cannot show the derivation: {error}"));
    let mut out = BufWriter::new(io::stdout().lock());
    let lesson = if arguments.interactive {
        let (mut input, echoes) = (io::stdin().lock(), !io::stdin().is_terminal());
        interactive::converse(&mut course, wishes, &mut input, echoes, &mut out).map_err(failed)?
    } else {
        course.lesson(&wishes, &Interrupt::install().map_err(failed)?.stop)
    };
    for (path, file, render) in files {
        save(&lesson, file, render).map_err(|error| Fatal::io("write", path, &error))?;
    }
    let mut printed = Ok(());
    if !arguments.interactive {
        printed = text::Printer::new(&lesson).whole(&mut out);
    }
    match printed.and_then(|()| out.flush()) {
        // A pager that is closed early has had all that it wants.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(failed(error)),
        _ if lesson.has_failed() => Err(Fatal::Reported),
        _ => Ok(()),
    }
}

fn course(arguments: &Arguments) -> Result<Course, Fatal> {
    let path = &arguments.file;
    let (mut problem, mut skipped) = (load_problem(path)?, Vec::new());
    while skipped.len() + 1 < arguments.query.get() {
        skipped.push(problem.digest.clone());
        if !problem.advance()? {
            let (path, last) = (path.display(), skipped.len());
            return Err(Fatal::Usage(format!("the last query of {path} is number {last}")));
        }
    }
    let has_objectives = !problem.reader.context().objectives.is_empty();
    if has_objectives || matches!(problem.query, Query::AllSat { .. }) {
        let cause = "explain shows one search, and objectives and `check-allsat` take several";
        return Err(problem.reader.error(cause).into());
    }
    let settings = Settings {
        title: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        skipped,
        plan: match arguments.plan {
            LessonPlan::Model => Plan::Model,
            LessonPlan::Sharing => Plan::Sharing,
        },
        steps: arguments.steps,
        finishes: !arguments.interactive,
    };
    Ok(Course::new(problem, settings))
}

/// Opens the outputs before the search, so that a wrong path costs no work.
fn create_files(arguments: &Arguments) -> Result<Vec<(&Path, AtomicFile, Renderer)>, Fatal> {
    if let (Some(html), Some(dot)) = (&arguments.html, &arguments.dot)
        && (html == dot || is_same_file(html, dot))
    {
        return Err(Fatal::Usage("--html and --dot name the same file".into()));
    }
    let wanted: [(_, Renderer); 2] = [(&arguments.html, page::write), (&arguments.dot, dot::write)];
    let mut files = Vec::new();
    for (path, render) in wanted {
        let Some(path) = path.as_deref() else { continue };
        let file = AtomicFile::create(path, &[&arguments.file]);
        files.push((path, file.map_err(|error| Fatal::io("write", path, &error))?, render));
    }
    Ok(files)
}

fn save(lesson: &Lesson, file: AtomicFile, render: Renderer) -> io::Result<()> {
    let mut writer = BufWriter::new(file.handle()?);
    render(lesson, &mut writer)?;
    writer.flush()?;
    file.commit()
}
