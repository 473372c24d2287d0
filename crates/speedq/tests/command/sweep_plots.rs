use crate::Folder;

#[test]
fn the_axes_of_a_sweep_have_names_and_units() {
    let folder = Folder::new();
    let cases = [
        (
            "--vary arrivals.load=0.1,0.5,0.999",
            [">Load (cores kept busy at speed 1)<", "Mean response (time units), log scale<"],
        ),
        (
            "--trace requests.csv --load 0.4 --processor v100.csv --vary power.idle=10,20",
            [">Idle power (W)<", ">Energy per job (J)<"],
        ),
    ];
    for (arguments, labels) in cases {
        folder.text(&format!("sweep --scheduler ps {arguments} --report page.html"));
        let page = folder.read("page.html");
        labels.iter().for_each(|label| assert!(page.contains(label), "{arguments}: {label}"));
        assert!(!page.contains('`'));
    }
}
