//! Every strategy against known pairs and against an independent implementation.

use rapidfuzz::distance::levenshtein;
use tailfold::{Annotator, ErrorKind, Input, Strategy};

use crate::support::transform;

fn distances(annotator: &Annotator, pairs: &[(String, String)]) -> Result<Vec<Option<usize>>, tailfold::Error> {
    let pairs: String = pairs.iter().map(|(a, b)| format!("<pair><a>{a}</a><b>{b}</b></pair>")).collect();
    let mut output = Vec::new();
    annotator.annotate(Input::text(format!("<pairs>{pairs}</pairs>")), &mut output)?;
    let output = String::from_utf8(output).unwrap();
    let document = roxmltree::Document::parse(&output).unwrap();
    Ok(document.root_element().children().map(|pair| Some(pair.attribute("distance")?.parse().unwrap())).collect())
}

fn random_pairs(seed: u64, strategy: Strategy) -> Vec<(String, String)> {
    const ALPHABET: [char; 8] = ['a', 'b', 'c', ' ', 'é', '\u{301}', '東', '😀'];
    let longest = if strategy == Strategy::Naive { 5 } else { 20 };
    let mut random = fastrand::Rng::with_seed(seed);
    let mut string = || (0..random.usize(..=longest)).map(|_| ALPHABET[random.usize(..ALPHABET.len())]).collect();
    (0..40).map(|_| (string(), string())).collect()
}

#[test]
fn known_pairs() {
    let known = [
        ("XSLT 1.0", "XSLT 2.0", 1),
        ("XSLT", "XQuery", 5),
        ("", "foo", 3),
        ("foo", "", 3),
        ("", "", 0),
        ("chat", "act", 3),
        ("cat", "dog", 3),
        ("cowbell", "crowbar", 4),
    ];
    let pairs = known.map(|(a, b, _)| (a.to_owned(), b.to_owned()));
    for strategy in Strategy::all() {
        let found = distances(&Annotator::new(strategy).unwrap(), &pairs).unwrap();
        assert_eq!(found, known.map(|(_, _, distance)| Some(distance)), "{strategy}");
    }
}

#[test]
fn random_pairs_agree_with_rapidfuzz_under_any_weights_and_cut_off() {
    let cases =
        [([1, 1, 1], None), ([1, 1, 1], Some(4)), ([2, 3, 4], None), ([5, 1, 9], Some(20)), ([0, 2, 1], Some(0))];
    for (seed, ([insert, delete, substitute], max)) in (0..).zip(cases) {
        let weights = levenshtein::WeightTable {
            insertion_cost: insert as usize,
            deletion_cost: delete as usize,
            substitution_cost: substitute as usize,
        };
        let reference = |(a, b): &(String, String)| {
            let arguments = levenshtein::Args::default().weights(&weights);
            let distance = levenshtein::distance_with_args(a.chars(), b.chars(), &arguments);
            (distance <= max.unwrap_or(usize::MAX)).then_some(distance)
        };
        for strategy in Strategy::all() {
            let annotator = Annotator::new(strategy).unwrap().weights(insert, delete, substitute);
            let annotator = max.into_iter().fold(annotator, Annotator::max);
            let pairs = random_pairs(seed, strategy);
            let expected: Vec<_> = pairs.iter().map(reference).collect();
            assert_eq!(distances(&annotator, &pairs).unwrap(), expected, "{strategy}, seed {seed}");
        }
    }
}

#[test]
fn long_strings_do_not_run_out_of_stack() {
    let pairs = [("ab".repeat(10_000), "b".to_owned()), ("b".to_owned(), "ab".repeat(10_000))];
    for strategy in Strategy::all() {
        assert_eq!(distances(&Annotator::new(strategy).unwrap(), &pairs).unwrap(), [Some(19_999); 2], "{strategy}");
    }
}

#[test]
fn naive_refuses_more_than_a_billion_calls() {
    for length in [13, 5000] {
        let pairs = [("a".repeat(length), "b".repeat(length))];
        let error = distances(&Annotator::new(Strategy::Naive).unwrap(), &pairs).unwrap_err();
        assert_eq!((error.kind(), error.code()), (ErrorKind::Limit, Some("too-many-calls")));
        let mut others = Strategy::all().filter(|strategy| *strategy != Strategy::Naive);
        assert!(others.all(|strategy| error.message().contains(strategy.name())), "{error}");
    }
}

#[test]
fn a_stylesheet_imports_several_and_sets_their_weights() {
    let declarations = r#"
        <xsl:import href="tailfold:naive.xsl"/>
        <xsl:import href="tailfold:matrix.xsl"/>
        <xsl:param name="Q{urn:tailfold:strategy}substitute" select="2"/>
        <xsl:template name="xsl:initial-template" xmlns:s="urn:tailfold:strategy">
          <xsl:value-of select="s:naive('cat', 'cut'), '|', s:table('a', 'ab')?*, '|', s:naive-calls(3, 3)"/>
        </xsl:template>"#;
    assert_eq!(transform(declarations, None), "2 | 0 1 2 1 0 1 | 94");
}
