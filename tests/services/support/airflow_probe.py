"""Loads the DAG in Airflow. `describe` prints its shape as JSON; `run` runs it once."""

import json
import sys
from typing import Any

from airflow.dag_processing.dagbag import DagBag


def describe(dag: Any) -> dict[str, Any]:
    return {
        "catchup": dag.catchup,
        "max_active_runs": dag.max_active_runs,
        "upstream": {task.task_id: sorted(task.upstream_task_ids) for task in dag.tasks},
    }


def run(dag: Any) -> dict[str, Any]:
    result = dag.test()
    tasks = {task.task_id: task.state for task in result.get_task_instances()}
    return {"state": result.state, "tasks": tasks}


bag = DagBag()
if bag.import_errors:
    sys.exit(str(bag.import_errors))
action = {"describe": describe, "run": run}[sys.argv[1]]
print("\n" + json.dumps({"result": action(bag.dags["skysafe"])}))
