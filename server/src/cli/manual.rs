//! `sag completions` and `sag man`

use anyhow::Result;
use clap::CommandFactory;
use clap_mangen::Man;

use super::Status;
use super::args::Cli;
use super::terminal::Stream;

pub(super) fn completions(shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "sag", &mut script);
    Stream::Out.write(&String::from_utf8_lossy(&script));
    Status::Success
}

/// One page, with a section for each command.
pub(super) fn man_page() -> Result<Status> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let overview = Man::new(command.clone());
    overview.render_title(&mut page)?;
    overview.render_name_section(&mut page)?;
    overview.render_synopsis_section(&mut page)?;
    page.extend(verbatim("Overview", &command).bytes());
    for subcommand in command.get_subcommands() {
        let mut synopsis = Vec::new();
        let section = Man::new(subcommand.clone());
        section.render_synopsis_section(&mut synopsis)?;
        section.render_description_section(&mut synopsis)?;
        section.render_options_section(&mut synopsis)?;
        page.extend(format!(".SH \"SAG {}\"\n", subcommand.get_name().to_uppercase()).bytes());
        page.extend(String::from_utf8_lossy(&synopsis).replace(".SH ", ".SS ").bytes());
        page.extend(verbatim("", subcommand).bytes());
    }
    Stream::Out.write(&String::from_utf8_lossy(&page));
    Ok(Status::Success)
}

/// The examples that end a command's help, with their lines kept.
fn verbatim(heading: &str, command: &clap::Command) -> String {
    let Some(text) = command.get_after_help() else { return String::new() };
    let start = if heading.is_empty() { ".PP".to_owned() } else { format!(".SH {}", heading.to_uppercase()) };
    format!("{start}\n.nf\n{}\n.fi\n", text.to_string().replace('\\', "\\e").replace('-', "\\-"))
}
