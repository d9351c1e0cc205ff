"""The Spark driver of `skysafe rebuild --engine spark`, which starts it and names a socket.

skysafe sends one line of JSON for each table: its tasks. Executors hand each task to their own
`skysafe`, and the results go back over the socket. Nothing here knows the rules or the lake, and
no task commits anything, so Spark may retry or duplicate tasks as it likes.
"""

import json
import os
import re
import shlex
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from queue import SimpleQueue
from typing import Any, TextIO

from pyspark import SparkContext, TaskContext

COMMAND_PROPERTY = "spark.skysafe.command"
STARVED_AFTER_SECONDS = 30
# Finds a task's own words in the stack traces that Spark wraps around them.
TASK_FAILURE = re.compile(r'RuntimeError: skysafe failed: (".*")')

Json = dict[str, Any]


def run_task(command: list[str], task: Json) -> Json:
    """Runs on an executor, with as many threads as Spark gives a task."""
    context = TaskContext.get()
    threads = {"SKYSAFE_ENGINE_THREADS": str(context.cpus() if context else 1)}
    try:
        process = subprocess.run(
            [*command, "spark-task"],
            input=json.dumps(task),
            capture_output=True,
            encoding="utf-8",
            env={**os.environ, **threads},
            check=False,
        )
    except OSError as error:
        problem = (
            f"{command[0]} cannot be run ({error.strerror}). Install skysafe, or set {COMMAND_PROPERTY}."
        )
    else:
        if process.returncode == 0:
            result: Json = json.loads(process.stdout)
            return result
        problem = process.stderr[-2000:].strip().removeprefix("error: ")
        problem = problem or f"skysafe ended with status {process.returncode}. Is there enough memory?"
    raise RuntimeError("skysafe failed: " + json.dumps(f"on {socket.gethostname()}: {problem}"))


def explain(error: Exception) -> str:
    if failure := TASK_FAILURE.search(str(error)):
        return f"a task failed {json.loads(failure.group(1))}"
    causes = [line.lstrip(": ") for line in str(error).splitlines() if re.search("Exception|Error", line)]
    return f"Spark gave up: {(causes or [str(error)])[0][:1000]}"


def send(link: TextIO, message: Json) -> None:
    print(json.dumps(message), file=link, flush=True)


def run_job(spark: SparkContext, link: TextIO, table: str, tasks: list[Json]) -> list[Json]:
    """Gives one result for each task, and reports progress meanwhile."""
    command = shlex.split(spark.getConf().get(COMMAND_PROPERTY, "skysafe"))

    def collect() -> list[Json]:
        spark.setJobDescription(table)
        return spark.parallelize(tasks, len(tasks)).map(partial(run_task, command)).collect()

    tracker = spark.statusTracker()
    last_busy = time.monotonic()
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(collect)
        while wait([job], timeout=1).not_done:
            for stage in filter(None, map(tracker.getStageInfo, tracker.getActiveStageIds())):
                send(link, {"done": min(stage.numCompletedTasks, len(tasks) - 1)})
                if stage.numActiveTasks > 0:
                    last_busy = time.monotonic()
            if time.monotonic() - last_busy > STARVED_AFTER_SECONDS:
                send(link, {"starved": True})
                last_busy = time.monotonic()
        results = job.result()
    send(link, {"done": len(tasks)})
    return results


def listen(spark: SparkContext, lines: TextIO, requests: SimpleQueue[Json | None]) -> None:
    """Queues requests until skysafe ends, even by a kill, and then calls off what still runs."""
    try:
        for line in lines:
            requests.put(json.loads(line))
    finally:
        spark.cancelAllJobs()
        requests.put(None)


def main(socket_path: str) -> None:
    with SparkContext() as spark, socket.socket(socket.AF_UNIX) as connection:
        connection.connect(socket_path)
        lines, link = connection.makefile("r", encoding="utf-8"), connection.makefile("w", encoding="utf-8")
        requests: SimpleQueue[Json | None] = SimpleQueue()
        threading.Thread(target=listen, args=(spark, lines, requests), daemon=True).start()
        while request := requests.get():
            try:
                reply: Json = {"results": run_job(spark, link, request["table"], request["tasks"])}
            except Exception as error:
                reply = {"error": explain(error)}
            send(link, reply)


if __name__ == "__main__":
    main(sys.argv[1])
