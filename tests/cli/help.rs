use crate::run::text;

#[test]
fn every_command_shows_an_example_of_itself() {
    for command in
        "paper code encode decode logic channel particles isi ber run plot completions".split(' ')
    {
        let help = text(&format!("{command} --help"));
        let examples = help.split_once("Examples:").unwrap().1;
        assert!(examples.contains(&format!("mcvd {command}")), "{command}");
    }
}

#[test]
fn completions_know_flags_and_their_values() {
    let script = text("completions bash");
    assert!(script.contains("--noise-variance") && script.contains("energy-time"));
}
