//! Imported chains mean what the same chain means when it is written out.

use crate::support::{Run, semimark_in};

const DRN: &str = "@type: CTMC
@value_type: parametric
@parameters
mu
@placeholders
$0 : 2*mu
@reward_models

@nr_states
3
@nr_choices
3
@model
state 0 !1/5 init working
\taction 0
\t\t1 : 1/5
state 1 !(10*mu+1)/(10) working \"one left\"
\taction 0
\t\t0 : mu
\t\t2 : 1/10
state 2 !2*mu+1 failed
\taction 0
\t\t1 : $0
\t\t2 : 1
";
const TRA: &str = "3 5\n0 1 0.2\n1 0 3 repair\n1 2 0.1\n2 1 6\n2 2 1\n";
const LAB: &str = "0=\"init\" 1=\"working\" 2=\"failed\"\n0: 0 1\n1: 1\n2: 2\n";
const WRITTEN: &str = "param mu; states 0..2; start 0; down 2
    0 -> 1 rate 0.2; 1 -> 0 rate mu; 1 -> 2 rate 0.1; 2 -> 1 rate 2 mu; 2 -> 2 rate 1";
const QUESTIONS: &str = "show R(s), R(10), MTTF, A(inf), pi[2]";

/// Runs `model.smp` from outside its folder, since imports are found beside it.
fn run_beside(model: &str, files: &[(&str, &str)], flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("in")).unwrap();
    for (name, text) in files.iter().chain(&[("model.smp", model)]) {
        std::fs::write(folder.path().join("in").join(name), text).unwrap();
    }
    semimark_in(folder.path(), &[&["run", "in/model.smp", "-e", QUESTIONS], flags].concat(), b"")
}

#[test]
fn a_parametric_chain_keeps_its_symbols() {
    let imported =
        |flags| run_beside("import \"c.drn\"; up working", &[("c.drn", DRN)], flags).output();
    for flags in [&[][..], &["--set", "mu=3"]] {
        assert_eq!(imported(flags), run_beside(WRITTEN, &[], flags).output());
    }
}

#[test]
fn prism_files_give_rates_and_labels() {
    let imported =
        run_beside("import \"c.tra\"; down failed", &[("c.tra", TRA), ("c.lab", LAB)], &[]);
    assert_eq!(imported.output(), run_beside(WRITTEN, &[], &["--set", "mu=3"]).output());
}

#[test]
fn a_label_names_its_states() {
    let model = "import \"c.drn\"; down failed
        check P[working](inf) == P[0](inf) + P[1](inf)
        check P[\"one left\"](s) == P[1](s)";
    assert!(run_beside(model, &[("c.drn", DRN)], &[]).output().contains("2 of 2 claims passed"));
}

#[test]
fn a_damaged_file_is_refused_with_its_line() {
    for (damaged, message) in [
        (
            DRN.replace("\t\t2 : 1/10\n", ""),
            "line 17 of in/c.drn: the rates out of state 1 add up to mu",
        ),
        (DRN.replace("1 : 1/5", "1 : 1/0"), "line 16 of in/c.drn"),
        (DRN[..DRN.find("state 2").unwrap()].to_owned(), "line 20 of in/c.drn"),
    ] {
        let outcome = run_beside("import \"c.drn\"; up working", &[("c.drn", &damaged)], &[]);
        assert!(outcome.status == 2 && outcome.stderr.contains(message), "{}", outcome.stderr);
    }
}
