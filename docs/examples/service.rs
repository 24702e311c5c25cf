//! Runs a stylesheet that is not trusted, as a server would: compiled once in a sandbox, with limits for each request.

use std::error::Error;
use std::time::Duration;
use std::{fs, thread};

use tailfold::{ErrorKind, Input, Settings, Stylesheet};

const UPLOADED: &str = r#"
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" expand-text="yes">
  <xsl:output method="text"/>
  <xsl:template match="show">{unparsed-text(@file)}</xsl:template>
  <xsl:template match="spin"><xsl:apply-templates select="."/></xsl:template>
</xsl:stylesheet>"#;

fn serve(stylesheet: &Stylesheet, request: &str, patience: Duration) -> Result<String, tailfold::Error> {
    // These keep the sandbox, where `settings` would replace it.
    stylesheet.run().input(Input::text(request)).timeout(patience).max_memory(256 << 20).to_text()
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let public = folder.path().join("public");
    fs::create_dir(&public)?;
    fs::write(public.join("greeting.txt"), "Hello")?;
    fs::write(folder.path().join("private.txt"), "Not for guests")?;

    let settings = Settings::new().sandbox(&public)?.on_warning(|warning| eprintln!("warning: {warning}"));
    let stylesheet = Stylesheet::compile(Input::text(UPLOADED).base_path(&public), &settings)?;

    let (long, short) = (Duration::from_secs(60), Duration::from_millis(50));
    thread::scope(|scope| {
        scope.spawn(|| assert_eq!(serve(&stylesheet, "<show file='greeting.txt'/>", long).unwrap(), "Hello"));
        scope.spawn(|| {
            let refusal = serve(&stylesheet, "<show file='../private.txt'/>", long).unwrap_err();
            println!("{refusal}");
            assert!(refusal.message().contains("sandbox"));
        });
        scope.spawn(|| assert_eq!(serve(&stylesheet, "<spin/>", short).unwrap_err().kind(), ErrorKind::Limit));
    });
    Ok(())
}
