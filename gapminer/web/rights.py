"""Who may use each route and each callback. Whatever is not named here is refused to everyone."""

ANYONE, LINK_HOLDER, RIG = "anyone", "link", "rig"
VIEWER, EDITOR, ADMIN = "viewer", "editor", "admin"
DISPATCH = "/_dash-update-component"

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
    """,
    ADMIN: """
        actions.add_rig actions.remove_rig
        actions.add_user actions.set_role actions.set_password actions.remove_user
    """,
}
# By the module in callbacks/, and the function.
_CALLBACKS = {
    VIEWER: """
        shell.route shell.show_focus shell.lead_on shell.leave shell.query jobs.beat jobs.follow
        data.show data.offer data.describe data.rows review.show
        discover.draw discover.select discover.learn discover.open_trust
        proposals.show proposals.show_limits
    """,
    EDITOR: """
        jobs.cancel reading.show reading.finish
        data.edit_column data.add_constraint data.add_condition data.add_derived data.remove
        data.exclude
        proposals.reject proposals.save_settings proposals.search proposals.autopilot
        proposals.verify proposals.use_draft proposals.open_result proposals.close_result
        subspaces.mine scatter.train scatter.check scatter.index
    """,
}
ROUTES = {name: need for need, names in _ROUTES.items() for name in names.split()}
CALLBACKS = {name: need for need, names in _CALLBACKS.items() for name in names.split()}
