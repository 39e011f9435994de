use crate::run::text;

#[test]
fn every_command_shows_an_example_of_itself() {
    let help = text("--help");
    let listed = help.split_once("Commands:\n").unwrap().1.split_once("\n  help").unwrap().0;
    let commands: Vec<_> = listed.lines().filter_map(|line| line[2..].split(' ').next()).collect();
    assert!(commands.contains(&"ber") && commands.contains(&"completions"), "{commands:?}");
    for command in commands.into_iter().filter(|command| !command.is_empty()) {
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
