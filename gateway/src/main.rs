use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match yardwatch::commands::Cli::parse().run() {
        Ok(code) => code,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
