//! nginx on loopback in front of a server, and a client that sends it requests at given times.
//! `cargo xtask nginx` uses this too.

use std::fs;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::thread;
use std::time::{Duration, Instant};

/// The combined format, with the two fields that speedq needs after it.
const CONFIGURATION: &str = r#"
daemon off; master_process off; pid nginx.pid; error_log error.log;
events {}
http {
    log_format timed '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent '
                     '"$http_referer" "$http_user_agent" $msec $request_time';
    access_log nginx.log timed;
    client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
    server { listen 127.0.0.1:FRONT; location / { proxy_pass http://127.0.0.1:BACK; } }
}"#;
const PATIENCE: Duration = Duration::from_secs(20);

/// Debian puts it outside the path of an ordinary user.
pub fn find_nginx() -> Option<&'static str> {
    ["nginx", "/usr/sbin/nginx"].into_iter().find(|program| Command::new(program).arg("-v").output().is_ok())
}

/// A process that ends when this is dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub struct Proxy {
    _nginx: Running,
    port: u16,
    log: PathBuf,
}

impl Proxy {
    /// Starts nginx in an empty folder, in front of the server on port `back`.
    pub fn start(nginx: &str, folder: &Path, back: u16) -> io::Result<Self> {
        let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
        fs::write(
            folder.join("nginx.conf"),
            CONFIGURATION.replace("FRONT", &port.to_string()).replace("BACK", &back.to_string()),
        )?;
        let mut nginx = Running(
            Command::new(nginx)
                .arg("-p")
                .arg(folder)
                .args(["-c", "nginx.conf", "-e", "error.log"])
                .spawn()?,
        );
        // It writes this file once the port is its own.
        wait_until(|| Ok(folder.join("nginx.pid").exists() || nginx.0.try_wait()?.is_some()))?;
        if nginx.0.try_wait()?.is_some() {
            return Err(io::Error::other(format!(
                "nginx ended: {}",
                fs::read_to_string(folder.join("error.log"))?
            )));
        }
        Ok(Self { _nginx: nginx, port, log: folder.join("nginx.log") })
    }

    /// Asks for each path at its time in seconds, whatever is still open. Returns when each was sent, once all are logged.
    pub fn send(&self, requests: &[(f64, String)]) -> io::Result<Vec<Instant>> {
        let (start, port) = (Instant::now(), self.port);
        let ask = move |path: String| {
            let (sent, mut answer) = (Instant::now(), String::new());
            let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
            stream.write_all(format!("GET /{path} HTTP/1.0\r\n\r\n").as_bytes())?;
            stream.read_to_string(&mut answer)?;
            if answer.starts_with("HTTP/1.1 200") { Ok(sent) } else { Err(io::Error::other(answer)) }
        };
        let begin = |(time, path): &(f64, String)| {
            thread::sleep(Duration::from_secs_f64(*time).saturating_sub(start.elapsed()));
            let path = path.clone();
            thread::spawn(move || ask(path))
        };
        let open: Vec<_> = requests.iter().map(begin).collect();
        let sent = open
            .into_iter()
            .map(|request| request.join().expect("a request does not panic"))
            .collect::<io::Result<_>>()?;
        wait_until(|| Ok(fs::read_to_string(&self.log)?.lines().count() == requests.len()))?;
        Ok(sent)
    }
}

fn wait_until(mut is_done: impl FnMut() -> io::Result<bool>) -> io::Result<()> {
    let start = Instant::now();
    while !is_done()? {
        if start.elapsed() > PATIENCE {
            return Err(io::ErrorKind::TimedOut.into());
        }
        thread::sleep(Duration::from_millis(10));
    }
    Ok(())
}

/// Answers each request in a thread of its own, after `work` has been done on its path.
pub fn serve(connections: impl Iterator<Item = io::Result<TcpStream>>, work: impl Fn(&str) + Sync) {
    let answer = |mut stream: TcpStream| {
        let head = BufReader::new(&stream)
            .lines()
            .take_while(|line| line.as_ref().is_ok_and(|line| !line.is_empty()));
        let head = head.collect::<io::Result<Vec<_>>>()?.concat();
        work(head.split([' ', '/']).nth(2).unwrap_or_default());
        stream.write_all(b"HTTP/1.0 200 OK\r\nContent-Length: 2\r\n\r\nok")
    };
    thread::scope(|scope| {
        // A request that fails here fails at the client too, which reports it.
        connections.flatten().for_each(|stream| drop(scope.spawn(|| answer(stream))));
    });
}
