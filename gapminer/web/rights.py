"""Who may use each route and each callback. Whatever is not named here is refused to everyone."""

ANYONE, LINK_HOLDER, RIG = "anyone", "link", "rig"
VIEWER, EDITOR, ADMIN = "viewer", "editor", "admin"
DISPATCH = "/_dash-update-component"
NOWHERE, NAME_IN_PATH, UID_IN_PATH = "nowhere", "name in the path", "uid in the path"
UID_IN_BODY, PAGE_STORE, PAGE_ADDRESS = "uid in the body", "page's store", "page's address"

# By Flask's endpoint. Dash names its own by their paths.
_ROUTES = {
    ANYONE: """
        _dash_assets.static files.vendor /_favicon.ico health
        signin.form signin.submit oidc.begin oidc.finish
    """,
    LINK_HOLDER: "reports.shared",
    RIG: "api.study api.claim api.renew api.release api.result",
    VIEWER: f"""
        / /<path:path> /_dash-layout /_dash-dependencies {DISPATCH}
        /_dash-component-suites/<string:package_name>/<path:fingerprinted_path>
        answers.answer files.download files.image reports.download
        actions.comment actions.change_password actions.sign_out
    """,
    EDITOR: """
        files.create files.append files.record
        actions.shortlist actions.baseline actions.decide actions.pin actions.unpin
        actions.share actions.unshare actions.rename actions.archive actions.open_example
        actions.make_private actions.make_open actions.set_member actions.remove_member
    """,
    ADMIN: """
        actions.add_rig actions.remove_rig
        actions.add_user actions.set_role actions.set_password actions.remove_user
    """,
}
# By the module in callbacks/, and the function.
_CALLBACKS = {
    VIEWER: """
        shell.route shell.show_focus shell.lead_on shell.leave shell.query jobs.poll jobs.follow
        data.page.show data.page.offer data.page.describe data.page.rows review.show members.show
        discover.page.draw discover.page.select discover.page.learn discover.page.open_trust
        discover.proposals.show discover.proposals.show_settings
    """,
    EDITOR: """
        jobs.cancel data.reading.show data.reading.finish
        data.page.edit_column data.page.add_constraint data.page.add_condition data.page.add_derived data.page.remove
        data.page.exclude
        discover.proposals.reject discover.proposals.save_settings discover.proposals.search discover.proposals.autopilot
        discover.proposals.verify discover.proposals.use_draft discover.proposals.open_result discover.proposals.close_result
        subspaces.mine projection.train projection.check navigate.index
    """,
}
# Where each route for users names its study. The role is then the user's role in that study, and
# its handler can open no other. A callback names it in the "page" store, unless it is listed.
_STUDY_IN = {
    NOWHERE: """
        / /<path:path> /_dash-layout /_dash-dependencies
        /_dash-component-suites/<string:package_name>/<path:fingerprinted_path>
        files.create actions.open_example actions.change_password actions.sign_out
        actions.add_user actions.set_role actions.set_password actions.remove_user
    """,
    NAME_IN_PATH: "files.download files.append files.record reports.download",
    UID_IN_PATH: "answers.answer files.image",
    UID_IN_BODY: """
        actions.comment actions.shortlist actions.baseline actions.decide actions.pin actions.unpin
        actions.share actions.unshare actions.add_rig actions.remove_rig
        actions.rename actions.archive
        actions.make_private actions.make_open actions.set_member actions.remove_member
    """,
    PAGE_ADDRESS: "shell.route",
}
STUDY_IN = {name: place for place, names in _STUDY_IN.items() for name in names.split()}
ROUTES = {name: need for need, names in _ROUTES.items() for name in names.split()}
CALLBACKS = {name: need for need, names in _CALLBACKS.items() for name in names.split()}
