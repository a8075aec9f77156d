//! PNG and GIF, rendered from the SVG with a font of our own so that every machine agrees.

use super::{FRAMES, Picture, paint};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{FontdbResolver, Options, Resolvers, Tree, fontdb};
use std::io::{Error, Result, Write};

fn fonts() -> FontdbResolver {
    let mut database = fontdb::Database::new();
    database.load_font_data(dejavu::sans::regular().to_vec());
    FontdbResolver::new(move || database)
}

fn render(svg: &str, fonts: &FontdbResolver, scale: f32) -> Result<Pixmap> {
    let resolvers = Resolvers { font: fonts, ..Resolvers::default() };
    let tree = Tree::from_str(svg, &Options::default(), &resolvers).map_err(Error::other)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * scale).ceil() as u32);
    let mut pixels =
        Pixmap::new(width, height).ok_or_else(|| Error::other("the picture is too large"))?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixels.as_mut());
    Ok(pixels)
}

pub fn png(mut picture: Picture, out: &mut dyn Write) -> Result<()> {
    out.write_all(
        &render(&picture.svg(Some(0)), &fonts(), 2.0)?.encode_png().map_err(Error::other)?,
    )
}

pub fn gif(mut picture: Picture, out: &mut dyn Write) -> Result<()> {
    let fonts = fonts();
    let frames = if picture.findings.curves.is_empty() { 1 } else { FRAMES };
    let first = render(&picture.svg(Some(0)), &fonts, 1.0)?;
    let (width, height) = (first.width() as u16, first.height() as u16);
    let mut encoder = gif::Encoder::new(out, width, height, &[]).map_err(Error::other)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(Error::other)?;
    for at in 0..frames {
        let mut pixels = render(&picture.svg(Some(at)), &fonts, 1.0)?;
        let mut frame = gif::Frame::from_rgba_speed(width, height, pixels.data_mut(), 10);
        frame.delay = (100.0 * paint::SECONDS / FRAMES as f64) as u16;
        encoder.write_frame(&frame).map_err(Error::other)?;
    }
    Ok(())
}
