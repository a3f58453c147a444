//! A center on loopback that answers as a test tells it to.

use std::{
    collections::BTreeMap,
    io::{BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
};

use sinode_monitor::Center;
use socket2::{Domain, Socket, Type};

#[derive(Clone, Debug)]
pub struct Post {
    pub line: String,
    pub headers: BTreeMap<String, String>,
    pub body: Vec<u8>,
}

impl Post {
    pub fn id(&self) -> &str {
        &self.headers["idempotency-key"]
    }

    pub fn acknowledge(&self) -> Option<String> {
        reply("201 Created", &format!(r#"{{"id": "{}"}}"#, self.id()))
    }
}

pub fn reply(status: &str, body: &str) -> Option<String> {
    let length = body.len();
    let headers = format!("Content-Length: {length}\r\nConnection: close");
    Some(format!("HTTP/1.1 {status}\r\n{headers}\r\n\r\n{body}"))
}

pub struct Mock {
    socket: Socket,
    pub address: SocketAddr,
    posts: Arc<Mutex<Vec<Post>>>,
}

impl Mock {
    /// It holds its port, but refuses connections.
    pub fn down() -> Self {
        let socket = Socket::new(Domain::IPV4, Type::STREAM, None).unwrap();
        let any_port = SocketAddr::from(([127, 0, 0, 1], 0));
        socket.bind(&any_port.into()).unwrap();
        Self {
            address: socket.local_addr().unwrap().as_socket().unwrap(),
            socket,
            posts: Arc::default(),
        }
    }

    pub fn up(answer: impl FnMut(&Post) -> Option<String> + Send + 'static) -> Self {
        let mock = Self::down();
        mock.serve(answer);
        mock
    }

    /// An answer of `None` leaves the connection open and silent.
    pub fn serve(&self, mut answer: impl FnMut(&Post) -> Option<String> + Send + 'static) {
        self.socket.listen(16).unwrap();
        let listener = TcpListener::from(self.socket.try_clone().unwrap());
        let posts = Arc::clone(&self.posts);
        thread::spawn(move || {
            let mut silent = Vec::new();
            for mut stream in listener.incoming().flatten() {
                let Some(post) = read(&stream) else { continue };
                posts.lock().unwrap().push(post.clone());
                match answer(&post) {
                    Some(reply) => drop(stream.write_all(reply.as_bytes())),
                    None => silent.push(stream),
                }
            }
        });
    }

    pub fn center(&self) -> Center {
        Center::new(&format!("http://{}", self.address), Some("t0ken")).unwrap()
    }

    pub fn posts(&self) -> Vec<Post> {
        self.posts.lock().unwrap().clone()
    }

    pub fn ids(&self) -> Vec<String> {
        self.posts().iter().map(|post| post.id().into()).collect()
    }
}

fn read(stream: &TcpStream) -> Option<Post> {
    let mut reader = BufReader::new(stream);
    reader
        .fill_buf()
        .ok()?
        .first()
        .filter(|byte| byte.is_ascii_uppercase())?;
    let mut lines = reader.by_ref().lines().map_while(Result::ok);
    let line = lines.next()?;
    let headers = lines.map_while(|line| {
        let (name, value) = line.split_once(": ")?;
        Some((name.to_lowercase(), value.to_owned()))
    });
    let headers: BTreeMap<_, _> = headers.collect();
    let mut body = vec![
        0;
        headers
            .get("content-length")
            .map_or(0, |n| n.parse().unwrap())
    ];
    reader.read_exact(&mut body).ok()?;
    Some(Post {
        line,
        headers,
        body,
    })
}
