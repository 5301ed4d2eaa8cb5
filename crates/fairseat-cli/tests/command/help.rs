//! `--help` and `fairseat completions`.

use crate::{ROOT, command, finish, succeed, with_district};

/// The subcommands that a help lists, with theirs in turn.
fn commands(parent: &str) -> Vec<String> {
    let help = succeed(ROOT, &format!("{parent} --help")).out;
    let Some((_, list)) = help.split_once("Commands:\n") else { return vec![parent.into()] };
    let lines = list.lines().take_while(|line| !line.is_empty());
    let names = lines
        .filter_map(|line| line[2..].split(' ').next())
        .filter(|name| !["", "help"].contains(name));
    names.flat_map(|name| commands(&format!("{parent} {name}"))).chain([parent.into()]).collect()
}

#[test]
fn every_commands_help_has_an_example_that_its_parser_takes() {
    let commands = commands("");
    assert!(commands.len() >= 18, "{commands:?}");
    for name in commands {
        let help = succeed(ROOT, &format!("{name} --help")).out;
        let examples = help.split_once("\nExample").unwrap_or_else(|| panic!("{name}")).1.lines();
        let examples: Vec<_> =
            examples.filter_map(|line| line.strip_prefix("  fairseat")).collect();
        assert!(examples.iter().any(|example| example.starts_with(&name)), "{name}");
        for example in examples.iter().filter(|example| !example.contains("generate city")) {
            let arguments =
                example.split(['>', '|']).next().unwrap().replace("'Mateo Silva'", "MateoSilva");
            // The app would run until it is stopped.
            let arguments = arguments + if example.starts_with(" app") { " --help" } else { "" };
            let folder = with_district();
            let run = finish(&mut command(&folder, &arguments));
            assert!(
                !run.err.contains("Usage:") && !run.err.contains("try '--help'"),
                "{example}: {}",
                run.err
            );
        }
    }
}

#[test]
fn each_shell_gets_completions_for_commands_and_values() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = succeed(ROOT, &format!("completions {shell}")).out;
        assert!(["simulate", "consent-rate"].iter().all(|word| script.contains(word)), "{shell}");
    }
}

#[cfg(unix)]
#[test]
fn bash_completes_a_mechanism() {
    let script = r#"source /dev/stdin <<< "$("$0" completions bash)"
        COMP_WORDS=(fairseat assign --mechanism bo) COMP_CWORD=3
        _fairseat fairseat bo --mechanism; echo "${COMPREPLY[@]}""#;
    let run = finish(std::process::Command::new("bash").args([
        "-c",
        script,
        env!("CARGO_BIN_EXE_fairseat"),
    ]));
    assert_eq!(run.out, "boston\n", "{}", run.err);
}
