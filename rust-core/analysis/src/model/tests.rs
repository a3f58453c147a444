//! Holds this inference to what PyTorch and LightGBM gave for the same input, which the trainer
//! wrote to `models/expected.bin` as pairs of matrices.

use ndarray::Array2;

use super::{Forest, Models, Network, reader::Reader};

fn expected(model: usize) -> (Array2<f32>, Array2<f32>) {
    let mut reader = Reader(include_bytes!("../../models/expected.bin"));
    std::iter::from_fn(|| reader.matrix().zip(reader.matrix()))
        .nth(model)
        .unwrap()
}

fn assert_close(found: &[f32], expected: &Array2<f32>) {
    assert!(found.len() == expected.len() && !found.is_empty());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() < 1e-3 * expected.abs().max(1.0),
            "{found} for {expected} at {index}"
        );
    }
}

fn check_network(network: &Network, model: usize) {
    let (signal, outputs) = expected(model);
    for steps in [1, 5, 16] {
        let mut stream = network.stream();
        let parts = signal.as_slice().unwrap().chunks(16 * steps);
        assert_close(
            &parts
                .flat_map(|part| network.run(&mut stream, part))
                .collect::<Vec<_>>(),
            &outputs,
        );
    }
}

fn check_forest<const OUTPUTS: usize>(forest: &Forest, model: usize) {
    let (features, scores) = expected(model);
    let found = features
        .rows()
        .into_iter()
        .flat_map(|row| forest.scores::<OUTPUTS>(&row.to_vec()));
    assert_close(&found.collect::<Vec<_>>(), &scores);
}

#[test]
fn the_streaming_networks_agree_with_pytorch() {
    check_network(&Models::embedded().beats, 0);
    check_network(&Models::embedded().waves, 1);
}

#[test]
fn the_forests_agree_with_lightgbm() {
    check_forest::<7>(&Models::embedded().classes, 2);
    check_forest::<1>(&Models::embedded().atrial, 3);
}

#[test]
fn the_models_take_under_a_megabyte() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/models")).unwrap();
    let bytes: u64 = folder
        .map(|file| file.unwrap().metadata().unwrap().len())
        .sum();
    assert!(bytes < 1_000_000, "{bytes}");
}
