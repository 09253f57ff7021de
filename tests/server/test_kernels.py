import asyncio
import json
import sys
from datetime import UTC, datetime, timedelta

from relcore.server.kernels import FairCuller, OwnPython


def test_a_stray_kernel_does_not_win(tmp_path, monkeypatch):
    stray = tmp_path / "kernels" / "python3"
    stray.mkdir(parents=True)
    (stray / "kernel.json").write_text(json.dumps({"argv": ["other"], "language": "python", "display_name": "x"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    assert OwnPython().get_kernel_spec("python3").argv[0] == sys.executable


def test_a_preheated_kernel_gets_its_full_time_and_is_then_culled(tmp_path):
    async def culled_at_each_sight():
        manager = FairCuller(cull_idle_timeout=120, kernel_spec_manager=OwnPython(), connection_dir=str(tmp_path))
        kernel_id = await manager.start_kernel()
        try:
            culled = []
            for _ in range(2):
                kernel = manager.get_kernel(kernel_id)
                kernel.execution_state, kernel.last_activity = "idle", datetime.now(UTC) - timedelta(hours=1)
                await manager.cull_kernel_if_idle(kernel_id)
                culled.append(kernel_id not in manager)
            return culled
        finally:
            await manager.shutdown_all(now=True)

    assert asyncio.run(culled_at_each_sight()) == [False, True]


def test_a_kernel_that_has_ended_does_not_stop_the_culler(tmp_path):
    manager = FairCuller(cull_idle_timeout=120, kernel_spec_manager=OwnPython(), connection_dir=str(tmp_path))
    assert asyncio.run(manager.cull_kernel_if_idle("gone")) is None
