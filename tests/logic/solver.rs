//! The child process, with scripts in z3's place.

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use super::*;

/// One test, as a script cannot be run while another thread's child still has it open for writing.
#[test]
fn a_solver_that_misbehaves_proves_nothing_and_is_not_left_behind() {
    // Only the first waits for the deadline, so only it needs one that is near.
    for (script, seconds, expected) in [
        ("exec sleep 9999", 1, "time ran out"),
        ("exit 3", 3600, "stopped with no answer"),
        (
            "echo 'libz3.so: cannot open' >&2; exit 127",
            3600,
            "stopped with no answer, and said: libz3.so: cannot open",
        ),
        (
            "yes noise | head -n 99999 >&2; echo unknown; exec sleep 9999",
            3600,
            "could not decide",
        ),
        (
            "echo '(error \"no\")'; echo unsat; exec sleep 9999",
            3600,
            "the solver failed",
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("solver");
        std::fs::write(
            &path,
            format!("#!/bin/sh\necho $$ >> \"$0.ids\"\n{script}\n"),
        )
        .unwrap();
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o755)).unwrap();
        // The deadline may come before a script has noted its id.
        std::fs::write(path.with_extension("ids"), "").unwrap();

        let report = within(seconds)
            .solver(&path)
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
