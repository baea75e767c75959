import re
import signal

from playwright.async_api import expect

from adapters.files.sites import site_path
from tests.fixtures.ports import free_port

HOSTILE = "<img src=x onerror=alert(1)>"
ADDRESS = r"(http://127\.0\.0\.1:\d+)"


async def demo(wcs, page, view, speed=10):
    url = await wcs("demo", "--port", 0, "--speed", speed).says(ADDRESS)
    await page.goto(f"{url}/#/{view}")
    await expect(page.get_by_text("● Live")).to_be_visible()
    return url


async def serve(wcs, tmp_path, port=0, speed=20):
    """The demo's site with no demand, and its first station on the screen."""
    site = site_path("demo").read_text().replace('id = "S1"', 'id = "S1"\nconfirm = "screen"')
    (tmp_path / "site.toml").write_text(site)
    rows = f"load,location,sku,quantity\nT1,A1.1.2.L1,{HOSTILE},9\nT2,A1.2.20.L1,{HOSTILE},9\n"
    (tmp_path / "totes.csv").write_text(rows)
    flags = "site.toml", "--stock", "totes.csv", "--speed", speed
    controller = wcs("serve", *flags, "--port", port, "--broker-port", 0)
    return controller, await controller.says(ADDRESS), flags


async def confirm(page, name):
    dialog = page.get_by_role("dialog")
    if await (by := dialog.get_by_label("Your name")).count():
        await by.fill("ana")
    await dialog.get_by_role("button", name=name).click()
    await expect(dialog).to_have_count(0)


async def test_a_tote_glides_and_search_finds_it(wcs, page):
    await demo(wcs, page, "aisle/C1", speed=5)
    load = await page.locator(".crane [data-load]").get_attribute("data-load")
    crane, places = page.locator(".carrier.crane"), set()
    while len(places) < 8:  # far more than the two ends of a step
        places.add(await crane.get_attribute("transform"))
    await page.keyboard.press("/")
    await page.keyboard.type(f"{load}\n")
    await expect(page.get_by_role("heading", name=f"Search: {load}")).to_be_visible()
    await expect(page.locator(".timeline")).to_contain_text("At C1.crane")


async def test_jammed_shuttle_raises_an_alarm_whose_cure_clears_it(wcs, page):
    await demo(wcs, page, "demo")
    await page.get_by_role("button", name="Jam a shuttle").click()
    await page.get_by_role("navigation", name="Views").get_by_role("link", name="Alarms").click()
    alarm = page.locator(".trouble")
    await expect(alarm).to_contain_text(re.compile(r"Device fault.*shuttle-\d has a fault \(jam"))
    await alarm.get_by_role("button", name="Retry").click()
    await confirm(page, "Retry")
    await expect(page.get_by_text("No alarms")).to_be_visible()
    await expect(page.locator("table")).to_contain_text("ana: retry")


async def test_uploaded_order_is_picked_on_the_stations_screen(wcs, page, tmp_path):
    controller, url, flags = await serve(wcs, tmp_path)
    wcs("emulate", *flags, "--broker", await controller.says(r"(mqtt://127\.0\.0\.1:\d+)"))
    (tmp_path / "day.csv").write_text(f"order,sku,quantity\no1,{HOSTILE},5\no2,pen,-1\n")
    await page.goto(f"{url}/#/work")
    await expect(page.get_by_text("● Live")).to_be_visible()
    await page.get_by_label("Order file").set_input_files(tmp_path / "day.csv")
    await expect(page.locator("main")).to_contain_text("quantity of zero or less")
    await page.get_by_role("button", name=re.compile("^Release")).click()
    if await page.get_by_role("dialog").count():
        await confirm(page, re.compile("^Release"))

    await page.goto(f"{url}/#/station/S1")
    await expect(page.locator(".pick")).to_contain_text(HOSTILE)
    await page.get_by_label("Found only").fill("2")
    await page.get_by_role("button", name="Report short").click()
    await page.get_by_role("button", name="Confirm 3 taken").click()
    await expect(page.locator(".pick")).to_contain_text("Nothing to pick")
    await page.goto(f"{url}/#/find/o1")
    await expect(page.locator("main")).to_contain_text("Completed")
    await expect(page.locator("tbody tr")).to_have_text([f"{HOSTILE}55"])
    await expect(page.locator("img")).to_have_count(0)


async def test_page_says_when_it_is_not_live_and_survives_a_restart(wcs, page, errors, tmp_path):
    port = free_port()
    controller, url, _ = await serve(wcs, tmp_path, port, speed=1)
    await page.goto(url)
    pause, banner = page.get_by_role("button", name="Pause site"), page.locator("#banner")
    await expect(pause).to_be_enabled()

    controller.popen.send_signal(signal.SIGSTOP)
    await expect(banner).to_contain_text("Not live")
    controller.popen.send_signal(signal.SIGCONT)
    await expect(pause).to_be_enabled()

    controller.popen.kill()
    await expect(banner).to_contain_text("What you see is from")
    await expect(pause).to_be_disabled()
    await serve(wcs, tmp_path, port, speed=1)
    await pause.click()
    await confirm(page, "Pause")
    await expect(banner).to_contain_text("The whole site is paused")
    # Chromium itself notes each attempt to connect while nothing listens.
    errors[:] = [error for error in errors if "net::ERR_CONNECTION_" not in error]


async def test_viewer_signs_in_and_reaches_a_slot_by_keyboard(wcs, page, tmp_path, monkeypatch):
    monkeypatch.setenv("WCS_TOKEN", "the-operators-long-secret")
    monkeypatch.setenv("WCS_VIEWER_TOKEN", "the-viewers-long-secret")
    _, url, _ = await serve(wcs, tmp_path, speed=1)
    assert (await page.request.get(f"{url}/room/site")).status == 401
    await page.goto(f"{url}/#/aisle/A1")
    await page.get_by_label("token").fill("the-viewers-long-secret")
    await page.keyboard.press("Enter")
    await page.get_by_role("application").focus()
    for key in ("ArrowRight", "Enter"):
        await page.keyboard.press(key)
    details = page.get_by_role("complementary", name="Details")
    await expect(details).to_contain_text(f"T1: 9 × {HOSTILE}")
    await expect(details.get_by_role("button", name="Correct record").first).to_be_disabled()


async def test_pallet_is_counted_blind_and_decanted_on_the_screen(wcs, page, tmp_path):
    site = site_path("combined").read_text().replace('id = "D1"', 'id = "D1"\nconfirm = "screen"')
    (tmp_path / "site.toml").write_text(site)
    rows = "load,location,sku,quantity\nP1,C1.1.2.L1,pen,77\nE1,A1.1.2.L1,,0\n"
    (tmp_path / "loads.csv").write_text(rows)
    flags = "site.toml", "--stock", "loads.csv", "--speed", 40
    controller = wcs("serve", *flags, "--port", 0, "--broker-port", 0)
    url = await controller.says(ADDRESS)
    wcs("emulate", *flags, "--broker", await controller.says(r"(mqtt://127\.0\.0\.1:\d+)"))
    await page.request.post(f"{url}/api/v1/verbs/take-out", data={"by": "ana", "target": "D2"})
    await page.goto(f"{url}/#/find/P1")
    await page.get_by_role("button", name="Count").click()
    await confirm(page, "Count")
    await page.goto(f"{url}/#/station/D1")
    await page.get_by_label("Counted").fill("5")
    await expect(page.locator("main")).not_to_contain_text("77")
    await page.get_by_role("button", name="Confirm count").click()

    order = {"id": "o1", "lines": [{"sku": "pen", "quantity": 5}]}
    await page.request.post(f"{url}/api/v1/orders", data=order)
    await page.goto(f"{url}/#/replenishment")
    await page.get_by_role("button", name="Release wave").click()
    await confirm(page, "Release wave")
    await page.goto(f"{url}/#/station/D1")
    await page.get_by_role("button", name="Confirm 5 decanted").click()
    await page.goto(f"{url}/#/find/o1")
    await expect(page.locator("main")).to_contain_text("Completed")


async def test_a_restocker_reports_an_empty_feeder_in_two_taps(wcs, page):
    url = await wcs("serve", "dispensers", "--port", 0, "--broker-port", 0).says(ADDRESS)
    await page.goto(f"{url}/#/find/ALDER-CLASSIC")
    await page.get_by_role("button", name="Recount channel").click()
    await page.get_by_label("Pieces in the channels").fill("0")
    await confirm(page, "Recount")
    await page.get_by_role("link", name="Restocks").click()
    await page.get_by_role("button", name="Fewer").click()
    await page.get_by_role("button", name="The feeder is empty").click()
    await expect(page.locator(".restock")).to_contain_text("From L1.reserve into L1.feeder-1")
