//! Text to results in every format, under small limits. A number's exact form has to read back.
#![no_main]

use std::time::Duration;

use semimark::{ErrorKind, Format, Limit, Model, Options, Outcome, Source, to_json};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The input is to open no files.
    if text.contains(['"', '“', '”', '„']) || text.to_lowercase().contains("import") {
        return;
    }
    let options = Options::new()
        .timeout(Duration::from_millis(300))
        .limit(Limit::Degree, 40)
        .limit(Limit::Terms, 2000)
        .limit(Limit::IntegerDigits, 300)
        .limit(Limit::States, 60)
        .limit(Limit::Steps, 200)
        .limit(Limit::Precision, 200);
    let mut model = Model::new(options);
    let mut outcomes = Vec::new();
    let mut ended = model.run_source(&Source::new("fuzz", text), |outcome| outcomes.push(outcome));
    if ended.is_ok() && !model.has_questions() {
        ended = model.validate().and_then(|()| model.summarize(|outcome| outcomes.push(outcome)));
    }
    assert!(ended.as_ref().err().is_none_or(|error| error.to_string().starts_with("error")));
    to_json(&outcomes, ended.as_ref().err());
    for outcome in &outcomes {
        for format in [Format::Text, Format::Latex, Format::Sympy] {
            outcome.render(format);
        }
        check_reads_back(outcome, &model);
    }
});

fn check_reads_back(outcome: &Outcome, model: &Model) {
    let Outcome::Shown(shown) = outcome else { return };
    let (Some(exact), Some(decimal)) = (shown.value().exact(), shown.value().decimal()) else {
        return;
    };
    match model.eval(&exact) {
        Ok(again) => assert_eq!(again.decimal(), Some(decimal), "{exact}"),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{error}"),
    }
}
