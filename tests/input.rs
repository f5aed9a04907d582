//! Input as people type, paste and save it, and the messages for the rest.

use std::fs;
use std::path::Path;

use crate::support::{assert_snapshot, files, root, run, semimark, semimark_in, table_rows};

const CLEAN: &str = "\
param lambda_1, mu # per hour
states ok, failed
up ok
start ok
ok -> failed rate 2*lambda_1
failed -> ok after erlang(2, mu)
set lambda_1 = 0.05
show MTTF, A(inf)
check R(t) == exp(-t/10)
";

/// What was found, without the labels, which repeat the spelling.
fn findings(folder: &Path, model: &[u8]) -> Vec<String> {
    let run = semimark_in(folder, &["run", "-", "--format", "json"], model);
    assert_eq!(run.status, 0, "{run:?}");
    run.results().iter().map(|entry| format!("{} {}", entry["exact"], entry["passed"])).collect()
}

/// The text as editors on several systems save it.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let padded = text.replace(' ', "\u{a0}");
    vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        // Windows-1252 agrees with Unicode on these characters.
        padded.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        padded.into_bytes(),
        marked.into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(' ', "\t \u{200b}").trim_end().into(),
    ]
}

#[test]
fn every_saved_form_of_a_model_gives_the_clean_result() {
    let expected = [r#""10" null"#, r#""5*mu/(5*mu + 1)" null"#, "null true"];
    assert_eq!(findings(&root(), CLEAN.as_bytes()), expected);
    for bytes in saved_forms(&CLEAN.replace("mu)", "µ)").replace('*', "×")) {
        assert_eq!(findings(&root(), &bytes), expected);
    }
}

#[test]
fn every_spelling_of_a_model_gives_the_clean_result() {
    let pasted = r"PARAM λ₁, μ
        States ok, failed; UP ok; Start ok
        ok → failed RATE 2\lambda_{1}
        failed \to ok After ERLANG(2,µ)
        Set λ_1 = 5×10⁻²
        Show mttf, A(∞)
        CHECK $R(t) == e^{-\frac{t}{10}}$.";
    assert_eq!(findings(&root(), pasted.as_bytes()), findings(&root(), CLEAN.as_bytes()));
}

#[test]
fn every_saved_form_of_a_chain_gives_the_clean_result() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("saved-chains");
    fs::create_dir_all(&folder).unwrap();
    let drn = "@type: CTMC\n@nr_states\n2\n@model\n\
        state 0 !1/4 init ok\naction 0\n1 : 1/4\nstate 1 !1\naction 0\n0 : 1\n";
    let (tra, lab) = ("2 2\n0 1 0.25\n1 0 1\n", "0=\"init\" 1=\"ok\"\n0: 0 1\n");
    let forms = saved_forms(drn).into_iter().zip(saved_forms(tra)).zip(saved_forms(lab));
    for ((drn, tra), lab) in forms {
        for (ending, bytes) in [("drn", drn), ("tra", tra), ("lab", lab)] {
            fs::write(folder.join(format!("unit.{ending}")), bytes).unwrap();
        }
        for ending in ["drn", "tra"] {
            let model = format!("import \"unit.{ending}\"; show P[ok](inf)");
            assert_eq!(findings(&folder, model.as_bytes()), [r#""0.8" null"#]);
        }
    }
}

#[test]
fn own_names_keep_their_case_and_may_be_keywords() {
    let model = "param rate, Rate; states up, down; up up; start up\n\
        up -> down rate rate + 2 Rate; check MTTF == 1/(rate + 2*Rate); refute rate == Rate";
    run(model, &[]).output();
}

#[test]
fn a_printed_subscript_finds_the_one_name_that_it_can_mean() {
    run(r"param beta[1..2], l1; check \beta_{2} l_1 == beta[2]*l1", &[]).output();
    assert_eq!(run("param x[1], x1; show x_1", &[]).status, 2);
}

#[test]
fn a_declared_greek_word_stays_whole_in_later_texts() {
    run("param λf[1..2] = 2", &["-e", "check λf[1] == 2"]).output();
    assert_eq!(semimark(&["invert", "1/(s + λa)", "--set", "λa=2"]).output(), "f(t) = exp(-2*t)\n");
}

#[test]
fn a_decimal_comma_is_refused_among_times() {
    let refused = semimark(&["invert", "1/s", "--at", "0,05"]);
    assert!(refused.status == 2 && refused.stderr.contains("decimal comma"), "{refused:?}");
}

#[test]
fn ordinary_names_are_not_taken_for_products() {
    let formula = "tau*eps*psi*sigma*ka*mu_s*loss*t0/((s - s1)*(s - s2))";
    semimark(&["invert", formula]).output();
    let declared = semimark(&["invert", "1/(s + Ts + p)", "--symbolic", "Ts"]).output();
    assert_eq!(declared, semimark(&["invert", "1/(s + Tx + p)"]).output().replace("Tx", "Ts"));
}

#[test]
fn the_documented_notation_is_read_as_stated() {
    for row in table_rows("notation.md", "## Formulas") {
        let value = |formula| semimark::simplify(formula).unwrap().exact();
        assert_eq!(value(&row[0]), value(&row[1]), "{}", row[0]);
    }
}

#[test]
fn the_documented_refusals_offer_a_line_that_works() {
    for row in table_rows("notation.md", "## What is refused") {
        let attempt =
            |text| if row[0] == "run" { run(text, &[]) } else { semimark(&[&row[0], text]) };
        let refused = attempt(&row[1]);
        assert_eq!(refused.status, 2, "{refused:?}");
        assert!(refused.stderr.contains(&format!("write: {}\n", row[2])), "{}", refused.stderr);
        attempt(&row[2]).output();
    }
}

#[test]
fn bad_files() {
    for path in files("tests/bad", "smp") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let run = semimark_in(&root().join("tests/bad"), &["run", name], b"");
        let report = format!("exit status {}\n{}{}", run.status, run.stdout, run.stderr);
        assert_snapshot("bad", name.trim_end_matches(".smp"), &report);
    }
}

#[test]
fn bad_formulas() {
    let report = |line: &str| {
        let (command, formula) = line.split_once(' ').unwrap();
        let run = semimark(&[command, formula]);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{line}");
        format!("$ semimark {command} '{formula}'\n{}\n", run.stderr)
    };
    let lines = fs::read_to_string(root().join("tests/bad/formulas.txt")).unwrap();
    assert_snapshot("bad", "formulas", &lines.lines().map(report).collect::<String>());
}
