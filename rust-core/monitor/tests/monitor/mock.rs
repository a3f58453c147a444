//! A center on loopback that answers as a test tells it to.

use std::{
    collections::BTreeMap,
    io::{BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpListener},
    sync::{Arc, Mutex},
    thread,
    time::Instant,
};

use sinode_monitor::Center;
use socket2::{Domain, Socket, Type};

#[derive(Clone, Debug)]
pub struct Post {
    pub line: String,
    pub headers: BTreeMap<String, String>,
    pub body: Vec<u8>,
    pub at: Instant,
}

impl Post {
    pub fn id(&self) -> &str {
        &self.headers["idempotency-key"]
    }

    fn is_heartbeat(&self) -> bool {
        self.line.contains("/v1/heartbeats")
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

type Answer = Box<dyn FnMut(&Post) -> Option<String> + Send>;

pub struct Mock {
    socket: Socket,
    pub address: SocketAddr,
    posts: Arc<Mutex<Vec<Post>>>,
    heartbeat_answer: Arc<Mutex<Answer>>,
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
            heartbeat_answer: Arc::new(Mutex::new(Box::new(|_| reply("200 OK", "{}")))),
        }
    }

    pub fn up(answer: impl FnMut(&Post) -> Option<String> + Send + 'static) -> Self {
        let mock = Self::down();
        mock.serve(answer);
        mock
    }

    /// Until this is called, heartbeats get a plain 200.
    pub fn answer_heartbeats(&self, answer: impl FnMut(&Post) -> Option<String> + Send + 'static) {
        *self.heartbeat_answer.lock().unwrap() = Box::new(answer);
    }

    /// `answer` is for studies. An answer of `None` leaves the connection open and silent.
    pub fn serve(&self, mut answer: impl FnMut(&Post) -> Option<String> + Send + 'static) {
        self.socket.listen(16).unwrap();
        let listener = TcpListener::from(self.socket.try_clone().unwrap());
        let posts = Arc::clone(&self.posts);
        let heartbeat_answer = Arc::clone(&self.heartbeat_answer);
        thread::spawn(move || {
            let mut silent = Vec::new();
            for mut stream in listener.incoming().flatten() {
                let Some(post) = read(&mut stream) else {
                    continue;
                };
                posts.lock().unwrap().push(post.clone());
                let answer = match post.is_heartbeat() {
                    true => heartbeat_answer.lock().unwrap()(&post),
                    false => answer(&post),
                };
                match answer {
                    Some(reply) => drop(stream.write_all(reply.as_bytes())),
                    None => silent.push(stream),
                }
            }
        });
    }

    pub fn center(&self) -> Center {
        Center::new(&format!("http://{}", self.address), Some("t0ken")).unwrap()
    }

    /// The studies.
    pub fn posts(&self) -> Vec<Post> {
        let posts = self.posts.lock().unwrap().clone().into_iter();
        posts.filter(|post| !post.is_heartbeat()).collect()
    }

    pub fn heartbeats(&self) -> Vec<Post> {
        let posts = self.posts.lock().unwrap().clone().into_iter();
        posts.filter(Post::is_heartbeat).collect()
    }

    pub fn ids(&self) -> Vec<String> {
        self.posts().iter().map(|post| post.id().into()).collect()
    }
}

pub fn read(stream: &mut impl Read) -> Option<Post> {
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
        at: Instant::now(),
    })
}
