import shutil
import stat

import pytest

from fairorient import InputError
from fairorient_worker import broker
from fairorient_worker.errors import ServiceError
from fairorient_worker.messages import broker_trouble, make_app
from fairorient_worker.settings import Settings


@pytest.mark.parametrize("name", ["home", "deep/" * 40, "odd ?#% näme"])
def test_embedded_broker_is_private_in_any_home(tmp_path, monkeypatch, name):
    monkeypatch.setenv("FAIRORIENT_HOME", str(tmp_path / name))
    embedded, url = broker.EmbeddedBroker(), broker.broker_url()
    try:
        embedded.keep_up()
        assert broker_trouble(url) is None
        assert stat.S_IMODE(broker.socket_path(tmp_path / name).parent.stat().st_mode) == 0o700
        with make_app(url).connection_for_write() as connection:
            assert connection.default_channel.client.config_get("port") == {"port": "0"}
    finally:
        embedded.stop()
        shutil.rmtree(broker.socket_path(tmp_path / name).parent)
    assert "does not answer" in broker_trouble(url)


def test_broker_folder_that_is_a_link_is_refused(tmp_path, monkeypatch):
    folder = tmp_path / "broker"
    folder.symlink_to(tmp_path)
    monkeypatch.setattr(broker, "socket_path", lambda home: folder / "socket")
    with pytest.raises(ServiceError, match="not a folder of yours"):
        broker.EmbeddedBroker().keep_up()


def test_only_json_is_accepted(tmp_path):
    assert make_app(f"redis+socket://{tmp_path}/none").conf.accept_content == ["json"]


def test_wrong_settings_are_named_without_passwords(monkeypatch):
    monkeypatch.setenv("FAIRORIENT_BROKER_URL", "amqp://ann:hunter2@nowhere")
    with pytest.raises(ServiceError, match=r"ann:\*\*\*@nowhere is not understood"):
        broker.broker_url()
    monkeypatch.setenv("FAIRORIENT_CHUNK_PAIRS", "many")
    with pytest.raises(InputError, match="FAIRORIENT_CHUNK_PAIRS is 'many'"):
        Settings.from_environment()
