from tss.templates import TEMPLATES, template


async def test_the_calculi_to_start_from_need_no_open_file(client):
    found = await client.protocol.send_request_async("tss/templates", {})
    assert [(each["name"], each["text"]) for each in found] == [(name, template(name)) for name in TEMPLATES]
