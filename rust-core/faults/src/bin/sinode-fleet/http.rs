//! Just enough HTTP. Each request has a connection of its own, as a phone's does.

use std::{
    io::{self, Read, Write},
    net::{SocketAddr, TcpStream},
    time::Duration,
};

pub struct Reply {
    pub status: u16,
    /// The head and the body.
    pub text: String,
}

/// Sends a request such as `GET /`, and leaves the reply to be read.
pub fn send(to: SocketAddr, request: &str, headers: &[&str], body: &str) -> io::Result<TcpStream> {
    let mut stream = TcpStream::connect(to)?;
    stream.set_read_timeout(Some(Duration::from_secs(30)))?;
    let (headers, length) = (headers.join("\r\n"), body.len());
    let head = format!("{request} HTTP/1.0\r\nHost: {to}\r\nContent-Length: {length}\r\n{headers}");
    stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes())?;
    Ok(stream)
}

pub fn ask(to: SocketAddr, request: &str, headers: &[&str], body: &str) -> io::Result<Reply> {
    let mut text = String::new();
    send(to, request, headers, body)?.read_to_string(&mut text)?;
    let status = text
        .split(' ')
        .nth(1)
        .and_then(|status| status.parse().ok());
    let status = status.ok_or(io::ErrorKind::UnexpectedEof)?;
    Ok(Reply { status, text })
}
