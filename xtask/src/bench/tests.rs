use super::benchmark::{Benchmark, Effort, Entry, Measured, Quality, Target, Timing};
use super::outcome::{Goal, Outcome};
use super::results::{self, Baseline};
use super::{criterion, dashboard, markdown};

/// Each time varies by 5% either way.
fn outcome(job: &str, entries: &[(&'static str, Target, Option<f64>)]) -> Outcome {
    let measured = |&(name, target, seconds): &(&'static str, Target, Option<f64>)| {
        let timing = seconds.map(|median| Timing {
            description: name.to_owned(),
            median,
            fastest: 0.95 * median,
            slowest: 1.05 * median,
            quality: Quality { text: "1e-7".to_owned(), is_right: true },
        });
        Measured { name, target, timing }
    };
    Outcome::of_times(job.to_owned(), entries.iter().map(measured).collect())
}

fn beside_a_peer(job: &str, ours: f64) -> Outcome {
    outcome(job, &[("ours", Target::None, Some(ours)), ("<peer>", Target::TimesSlower(3.0), Some(8.0))])
}

#[test]
fn every_kind_of_target_can_be_met_and_missed() {
    for (target, met, missed) in [
        (Target::TimesSlower(3.0), 3.1, 2.9),
        (Target::TwoThreads, 2.3, 2.4),
        (Target::AtMostTimesPrevious(2.0), 7.9, 8.1),
        (Target::PercentOfIt(2.0), 51.0, 49.0),
        (Target::AtMostTimesIt(4.0), 0.26, 0.24),
    ] {
        let is_met = |seconds| {
            let entries = [
                ("ours", Target::None, Some(1.0)),
                ("ours too", Target::None, Some(4.0)),
                ("it", target, seconds),
            ];
            outcome("job", &entries).lines[2].goal().map(|goal: &Goal| goal.is_met)
        };
        assert_eq!([Some(met), Some(missed), None].map(is_met), [Some(true), Some(false), None]);
    }
}

#[test]
fn only_jobs_above_20_ms_have_a_target_for_two_threads() {
    let has_goal = |seconds: f64| {
        let entries = [("ours", Target::None, Some(seconds)), ("two", Target::TwoThreads, Some(seconds))];
        outcome("job", &entries).lines[1].goal().is_some()
    };
    assert_eq!([0.019, 0.021].map(has_goal), [false, true]);
}

#[test]
fn a_wrong_answer_fails_its_job() {
    let is_right = |answer: f64| {
        let entry = Entry::own(
            "ours",
            Target::None,
            || {
                std::thread::sleep(std::time::Duration::from_millis(50));
                Ok(())
            },
            move |()| Ok(vec![answer]),
        );
        let benchmark = Benchmark { entries: vec![entry], expected: vec![1.0], range: 1.0, tolerance: 0.1 };
        Outcome::of_times(String::new(), benchmark.run(Effort::QUICK).unwrap()).is_right()
    };
    assert_eq!([1.05, 1.2, f64::NAN].map(is_right), [true, false, false]);
}

#[test]
fn a_short_first_run_only_warms_up() {
    let runs = |longest_warm_up: f64| {
        let count = std::rc::Rc::new(std::cell::Cell::new(0.0));
        let counter = count.clone();
        // It claims two seconds for its first run, and one for each after.
        let entry =
            Entry::limit("it", move || if counter.replace(counter.get() + 1.0) == 0.0 { 2.0 } else { 1.0 });
        let effort = Effort { rounds: 1, seconds_each: 0.5, longest_warm_up };
        let measured = Benchmark::of_checked(vec![entry]).run(effort).unwrap();
        [count.get(), measured[0].timing.as_ref().unwrap().slowest]
    };
    assert_eq!([3.0, 1.5].map(runs), [[2.0, 1.0], [1.0, 2.0]]);
}

#[test]
fn only_changes_beyond_the_noise_are_marked() {
    let json = results::to_json(&[beside_a_peer("a", 2.0)]).unwrap();
    let first = &serde_json::from_str::<serde_json::Value>(&json).unwrap()[0];
    assert_eq!([&first["name"], &first["unit"], &first["extra"]], ["a", "ms", "ours; 1e-7"]);
    let baseline = Baseline::parse(&json).unwrap();
    let change = |seconds| baseline.change(&beside_a_peer("a", seconds).lines[0]);
    assert_eq!([1.0, 1.9, 2.205, 3.0].map(change), [Some(0.5), None, None, Some(1.5)]);
    assert_eq!(baseline.change(&beside_a_peer("b", 1.0).lines[0]), None);
}

#[test]
fn results_of_the_first_release_serve_as_a_baseline() {
    let json = r#"[
        {"name": "a", "unit": "ms", "value": 1000.0, "range": "950.000000 to 1050.000000", "extra": "ours; 0e0"},
        {"name": "a/<peer>", "unit": "ms", "value": 16000.0, "range": "15000.000000 to 17000.000000", "extra": "<peer>; 1e-7"}
    ]"#;
    let (baseline, lines) = (Baseline::parse(json).unwrap(), beside_a_peer("a", 2.0).lines);
    assert_eq!([baseline.change(&lines[0]), baseline.change(&lines[1])], [Some(2.0), Some(0.5)]);
}

#[test]
fn only_an_exact_answer_is_called_the_reference() {
    let check = Quality::against(vec![1.0], 1.0, 0.1);
    assert_eq!(
        [1.0, 1.0 + f64::EPSILON, f64::NAN].map(|answer| check(&[answer]).text),
        ["reference", "2e-16", "inf"]
    );
}

#[test]
fn the_docs_keep_missed_targets_and_jobs_that_did_not_run() {
    let page = "above\n<!-- begin: cargo xtask bench --write-docs -->\n<!-- end -->\nbelow\n";
    let jobs = ["a", "b"].map(str::to_owned);
    let rewrite =
        |page: &str, outcomes: &[Outcome]| markdown::rewrite(page, "machine", &jobs, outcomes).unwrap();
    let whole = rewrite(page, &[beside_a_peer("a", 2.0), beside_a_peer("b", 16.0)]);
    assert_eq!(
        rewrite(
            &rewrite(page, &[beside_a_peer("a", 1.0), beside_a_peer("b", 16.0)]),
            &[beside_a_peer("a", 2.0)]
        ),
        whole
    );
    assert!(
        whole.starts_with("above\n")
            && whole.ends_with("-->\nbelow\n")
            && whole.contains("ours 0.500× as fast | ≥ 3×: MISSED")
    );
    assert!(markdown::rewrite("no block", "", &jobs, &[]).is_err());
}

#[test]
fn the_docs_keep_each_figure_under_the_machine_that_measured_it() {
    let page = "<!-- begin: cargo xtask bench --write-docs -->\n<!-- end -->";
    let jobs = ["a", "b"].map(str::to_owned);
    let page =
        markdown::rewrite(page, "old", &jobs, &[beside_a_peer("a", 1.0), beside_a_peer("b", 1.0)]).unwrap();
    let page = markdown::rewrite(&page, "new", &jobs, &[beside_a_peer("b", 1.0)]).unwrap();
    let places = ["### new", "| b ", "### old", "| a "].map(|part| page.find(part).unwrap());
    assert!(places.is_sorted(), "{page}");
    assert!(!markdown::rewrite(&page, "new", &jobs, &[beside_a_peer("a", 1.0)]).unwrap().contains("old"));
}

#[test]
fn the_dashboard_stands_alone_and_shows_misses_changes_scaling_and_missing_peers() {
    let baseline = Baseline::parse(&results::to_json(&[beside_a_peer("a/n=10", 1.0)]).unwrap()).unwrap();
    let lonely =
        outcome("b", &[("ours", Target::None, Some(1.0)), ("absent", Target::TimesSlower(2.0), None)]);
    let page = dashboard::render(
        &[beside_a_peer("a/n=10", 2.0), beside_a_peer("a/n=100", 4.0), lonely],
        "cpu",
        Some(&baseline),
    )
    .unwrap();
    for part in [
        "Targets met: 1",
        "Targets missed: 1",
        "Missing peers: 1",
        "+100%",
        "&lt;peer&gt;",
        "Scaling in size",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!["<peer>", "src=", "<link", "<script", "url("].iter().any(|part| page.contains(part)));
}

#[test]
fn criterions_report_is_read_in_milliseconds() {
    let outcome = criterion::parse("tps/fit/n=5 ... bench:   2,500,000 ns/iter (+/- 500,000)\n").unwrap();
    let figure = outcome.lines[0].figure.as_ref().unwrap();
    assert_eq!((outcome.job.as_str(), figure.value, figure.range), ("tps/fit/n=5", 2.5, [2.0, 3.0]));
    assert!(criterion::parse("tps/fit ... failed").is_err());
}
