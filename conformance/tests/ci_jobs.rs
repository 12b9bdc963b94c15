//! Runs the commands of the CI jobs that open `docs/conformance.md`, in an empty project.

#![cfg(feature = "binary")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

const PAGE: &str = include_str!("../../docs/conformance.md");
const INSTALL: &str = "cargo install ";

/// A job's variables and commands, and the report that it leaves.
struct Job {
    variables: Vec<(&'static str, &'static str)>,
    commands: Vec<&'static str>,
    report: &'static str,
}

fn blocks(language: &str) -> impl Iterator<Item = &'static str> {
    (PAGE.split("```")).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// GitHub's job, then GitLab's.
fn jobs() -> Vec<Job> {
    let job = |(yaml, report): (&'static str, _)| {
        let lines = yaml.lines().map(str::trim);
        let items = lines.clone().filter_map(|line| line.strip_prefix("- "));
        Job {
            variables: (lines.filter_map(|line| line.split_once(": ")))
                .filter(|(name, _)| *name == "SED")
                .collect(),
            commands: (items.filter(|item| !item.starts_with("uses: ")))
                .map(|item| item.trim_start_matches("run: "))
                .collect(),
            report,
        }
    };
    let jobs: Vec<Job> = blocks("yaml")
        .zip(["summary.md", "sed-conformance.xml"])
        .map(job)
        .collect();
    assert_eq!(jobs.len(), 2);
    jobs
}

/// Runs each job with the `sed-conformance` in `bin`. `repository` is what to install it from, if
/// it is not there yet.
fn run_jobs(bin: &Path, repository: Option<&Path>) {
    let search_path = env::var_os("PATH").unwrap();
    let search_path = [bin.to_owned()]
        .into_iter()
        .chain(env::split_paths(&search_path));
    let search_path = env::join_paths(search_path).unwrap();
    for job in jobs() {
        let project = TempDir::new().unwrap();
        let succeeds = |line: &str| {
            let mut shell = Command::new("sh");
            shell
                .args(["-ec", line])
                .current_dir(&project)
                .env_remove("NEXTEST");
            shell
                .env("PATH", &search_path)
                .envs(job.variables.iter().copied());
            shell.env("GITHUB_STEP_SUMMARY", "summary.md");
            if let Some(repository) = repository {
                shell.env("EXACT_SED_URL", format!("file://{}", repository.display()));
                // Optimising would take most of the test's time, and show nothing more.
                shell.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0");
                shell.env("CARGO_PROFILE_RELEASE_LTO", "off");
                shell.env("CARGO_INSTALL_ROOT", bin.parent().unwrap());
                shell.env(
                    "CARGO_TARGET_DIR",
                    Path::new(env!("CARGO_TARGET_TMPDIR")).join("install"),
                );
            }
            let output = shell.output().unwrap();
            eprintln!("{line}\n{}", String::from_utf8_lossy(&output.stderr));
            output.status.success()
        };
        let [install, check] = job.commands[..] else {
            panic!("a job installs the runner and runs it");
        };
        assert!(install.starts_with(INSTALL));
        assert!(repository.is_none() || succeeds(install));
        // The page's first shell command, which the project runs once.
        assert!(succeeds(blocks("sh").next().unwrap()));
        assert!(succeeds(check));
        let report = fs::read_to_string(project.path().join(job.report)).unwrap();
        assert!(report.contains("posix"));

        let broken_sed = project.path().join("broken");
        std::os::unix::fs::symlink("/usr/bin/true", &broken_sed).unwrap();
        assert!(!succeeds(&format!("SED=./broken; {check}")));
        assert_ne!(
            fs::read_to_string(project.path().join(job.report)).unwrap(),
            report
        );
    }
}

#[test]
fn the_jobs_pass_until_a_sed_breaks() {
    let binary = PathBuf::from(env!("CARGO_BIN_EXE_sed-conformance"));
    run_jobs(binary.parent().unwrap(), None);
}

#[test]
#[ignore = "builds the runner afresh, and needs git and the registry"]
fn the_jobs_install_the_runner_from_a_git_url() {
    let scratch = TempDir::new().unwrap();
    let repository = scratch.path().join("exact-sed.git");
    // A commit of the files as they are now, made without touching the real repository.
    let git = |args: &[&str]| {
        let mut git = Command::new("git");
        git.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
        git.arg("--git-dir").arg(&repository);
        git.args([
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.invalid",
        ]);
        assert!(git.args(args).status().unwrap().success());
    };
    git(&["init", "--quiet", "--bare"]);
    git(&["--work-tree=.", "add", "--all"]);
    git(&[
        "--work-tree=.",
        "commit",
        "--quiet",
        "--no-gpg-sign",
        "--message=Snapshot",
    ]);
    run_jobs(&scratch.path().join("root/bin"), Some(&repository));
}
