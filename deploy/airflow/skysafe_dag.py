"""Keeps a skysafe lake current from Apache Airflow 3.1 or later.

Copy this file into the DAGs folder, and set these Airflow Variables:

- `skysafe_folder`: the workers' folder with `skysafe.config.json`, `.env` and, by
  default, the lake. Workers on several machines need a lake on S3.
- `skysafe_executable`: the path of `skysafe`, unless it is on the workers' PATH.

A source that is not due or not configured succeeds without fetching anything.
"""

from datetime import UTC, datetime, timedelta

from airflow.providers.standard.operators.bash import BashOperator
from airflow.providers.standard.operators.empty import EmptyOperator
from airflow.sdk import DAG, TriggerRule, chain

SOURCES = ("flights", "weather", "metars", "sigmets", "pireps", "routes", "standing-data")
TRY_LATER = 75  # The lake is busy or a quota is spent; the next run catches up.


def skysafe(command: str, when: TriggerRule = TriggerRule.NONE_FAILED, name: str = "") -> BashOperator:
    return BashOperator(
        task_id=name or command.replace(" ", "_").replace("-", "_"),
        bash_command=f'exec "$executable" {command}',
        env={"executable": "{{ var.value.get('skysafe_executable', 'skysafe') }}"},
        append_env=True,
        # No default: Airflow's is a temporary folder, which it deletes, lake and all.
        cwd="{{ var.value.skysafe_folder }}",
        skip_on_exit_code=TRY_LATER,
        trigger_rule=when,
        retries=1,
        retry_delay=timedelta(seconds=10),
        execution_timeout=timedelta(hours=1),
        do_xcom_push=False,
    )


with DAG(
    dag_id="skysafe",
    doc_md=__doc__,
    schedule="* * * * *",
    start_date=datetime(2026, 1, 1, tzinfo=UTC),
    catchup=False,
    max_active_runs=1,
) as dag:
    sources = [skysafe(f"ingest {source}") for source in SOURCES]
    chain(
        sources,
        skysafe("format", when=TriggerRule.ALL_DONE),
        skysafe("enrich"),
        skysafe("publish"),
        # With nothing left to compute, a run does only the upkeep that is due.
        skysafe("run --offline", when=TriggerRule.ALL_DONE, name="upkeep"),
    )
    # Airflow judges a run by its last tasks; without this one a failed source is hidden.
    chain(
        sources,
        EmptyOperator(task_id="sources_ok", trigger_rule=TriggerRule.NONE_FAILED),
    )
