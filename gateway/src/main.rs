use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match yardwatch::cli::Cli::parse().run() {
        Ok(code) => code,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
