fn main() -> std::process::ExitCode {
    semtui::main()
}
