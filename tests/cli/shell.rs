//! Manners in a shell.

use crate::support::Folder;

#[test]
fn every_help_has_an_example() {
    let folder = Folder::new();
    let help = folder.run("--help").out;
    let listing = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = listing.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let commands: Vec<_> = names.filter(|name| !["", "help"].contains(name)).collect();
    assert!(commands.contains(&"sweep"), "{help}");
    for command in commands {
        let help = folder.run(&format!("{command} --help")).out;
        let example = help.split_once("Example").map(|(_, example)| example);
        assert!(example.is_some_and(|text| text.contains(&format!("permea {command}"))), "{help}");
    }
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let folder = Folder::with_slug();
    for line in ["map slug.geo --json -o map.csv", "example", "materials", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(line).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
    }
    assert!(folder.path("map.csv").exists());
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let folder = Folder::new();
    let coloured = |variables: &[&str]| {
        let mut command = folder.command("solve missing.geo");
        command.envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stderr.contains(&0x1b)
    };
    assert!(!coloured(&[]));
    assert!(coloured(&["CLICOLOR_FORCE"]));
    assert!(!coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}
