//! The child process, with scripts in z3's place.

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use super::*;

/// One test, as a script cannot be run while another thread's child still has it open for writing.
#[test]
fn a_solver_that_misbehaves_proves_nothing_and_is_not_left_behind() {
    for (script, expected) in [
        ("exec sleep 600", "time ran out"),
        ("exit 3", "stopped with no answer"),
        (
            "echo '(error \"no\")'; echo unsat; exec sleep 600",
            "the solver failed",
        ),
        ("echo unknown; exec sleep 600", "could not decide"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("solver");
        std::fs::write(
            &path,
            format!("#!/bin/sh\necho $$ >> \"$0.ids\"\n{script}\n"),
        )
        .unwrap();
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o755)).unwrap();

        let verifier = Verifier::new()
            .solver(&path)
            .limits(Limits::new().timeout(Duration::from_secs(2)));
        let report = verifier
            .verify(&read("{x > 0} x := x + 1 {x > 1}"))
            .unwrap();
        let Verdict::Unknown {
            reason, obligation, ..
        } = report.verdict()
        else {
            panic!("{script}: {report:?}")
        };
        assert!(
            reason.contains(expected) && obligation.is_some(),
            "{script}: {reason}"
        );

        for id in std::fs::read_to_string(path.with_extension("ids"))
            .unwrap()
            .lines()
        {
            let probe = Command::new("sh")
                .args(["-c", &format!("kill -0 {id}")])
                .stderr(Stdio::null())
                .status();
            assert!(!probe.unwrap().success(), "{script}: {id} is still running");
        }
    }
}
