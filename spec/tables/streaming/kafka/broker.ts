/** One real Kafka broker in KRaft mode on 127.0.0.1. It needs Java, Maven and OpenSSL. */
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { freePorts, QUICK_JVM } from "../../../cluster/servers.mts";

const HOST = "127.0.0.1";
const run = promisify(execFile);

async function fetchJars(): Promise<string> {
  const jars = join(__dirname, "../../../../.cache/kafka-4.1.1");
  if (existsSync(jars)) return jars;
  const draft = `${jars}.${process.pid}`;
  const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies";
  await run("mvn", ["-q", "-B", "-f", join(__dirname, "pom.xml"), goal, `-DoutputDirectory=${draft}`], {
    env: { ...process.env, MAVEN_OPTS: QUICK_JVM },
  });
  renameSync(draft, jars);
  return jars;
}

export async function startBroker() {
  const java = [...QUICK_JVM.split(" "), "-Xmx512m", "-cp", join(await fetchJars(), "*")];
  const cwd = mkdtempSync(join(tmpdir(), "lineal-kafka-"));
  const [plain, secure, controller] = await freePorts(3);
  const certify = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker -addext subjectAltName=IP:${HOST} -keyout key.pem -out certificate.pem`;
  await run("openssl", certify.split(" "), { cwd });
  const certificate = join(cwd, "certificate.pem");
  writeFileSync(join(cwd, "both.pem"), readFileSync(join(cwd, "key.pem"), "utf8") + readFileSync(certificate, "utf8"));
  writeFileSync(
    join(cwd, "server.properties"),
    `process.roles=broker,controller
     node.id=1
     controller.quorum.voters=1@${HOST}:${controller}
     controller.listener.names=CONTROLLER
     listeners=PLAINTEXT://${HOST}:${plain},SASL_SSL://${HOST}:${secure},CONTROLLER://${HOST}:${controller}
     listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT
     sasl.enabled.mechanisms=PLAIN
     listener.name.sasl_ssl.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_ada="se cret";
     ssl.keystore.type=PEM
     ssl.keystore.location=both.pem
     log.dirs=data
     log.cleaner.enable=false
     log.retention.ms=-1
     broker.session.timeout.ms=120000
     offsets.topic.replication.factor=1
     transaction.state.log.replication.factor=1
     transaction.state.log.min.isr=1
     transaction.state.log.num.partitions=1`,
  );
  await run(
    "java",
    [...java, "kafka.tools.StorageTool", "format", "-t", "bGluZWFsLXRlc3RzLW9ubA", "-c", "server.properties"],
    { cwd },
  );

  const child = spawn("java", [...java, "kafka.Kafka", "server.properties"], { cwd });
  const kill = (): void => void child.kill("SIGKILL");
  process.once("exit", kill);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const ended = once(child, "exit");
  return {
    servers: `${HOST}:${plain}`,
    /** Needs TLS, and the user "ada" with the password "se cret". */
    secureServers: `${HOST}:${secure}`,
    certificate,
    /** Rejects if the broker ends by itself. */
    failure: ended.then(() => (child.killed ? new Promise<never>(() => undefined) : Promise.reject(new Error(output)))),
    async stop(): Promise<void> {
      kill();
      await ended;
      rmSync(cwd, { recursive: true, force: true });
    },
  };
}
