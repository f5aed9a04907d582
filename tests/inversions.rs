//! Transforms that have troubled other systems, against values of 30 digits found independently.

use serde_json::Value as Json;

use crate::support::{root, semimark};

#[test]
fn every_row_agrees_to_28_digits_and_reads_back() {
    for line in std::fs::read_to_string(root().join("tests/data/inversions.jsonl")).unwrap().lines()
    {
        let row: Json = serde_json::from_str(line).unwrap();
        let values = row["values"].as_object().unwrap();
        let times = values.keys().cloned().collect::<Vec<_>>().join(",");
        let settings: Vec<String> = row["set"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(x, value)| format!("--set={x}={}", value.as_str().unwrap()))
            .collect();
        let mut arguments = vec![
            "invert",
            row["expr"].as_str().unwrap(),
            "--at",
            &times,
            "--digits",
            "32",
            "--format",
            "json",
        ];
        arguments.extend(settings.iter().map(String::as_str));
        let results = semimark(&arguments).results();
        assert_eq!(results.len(), values.len() + 1, "{}", row["kind"]);

        let function = semimark::simplify(results[0]["exact"].as_str().unwrap()).unwrap();
        let model = semimark::Model::default();
        for ((time, expected), entry) in values.iter().zip(&results[1..]) {
            let (expected, found) =
                (expected.as_str().unwrap(), entry["decimal"].as_str().unwrap());
            let close = format!("({found} - ({expected}))^2 <= (1e-28*({expected}))^2");
            assert_eq!(
                model.check(&close).unwrap().passed(),
                Some(true),
                "{}: {found} at {time}",
                row["kind"]
            );
            assert_eq!(
                function.at(time).unwrap().exact().as_deref(),
                entry["exact"].as_str(),
                "{}",
                row["kind"]
            );
        }
    }
}
