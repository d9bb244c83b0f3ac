"""Jupyter's own tests of a kernel, and ours, through Jupyter's client. kernel.slow.ts runs this file."""

import unittest

import jupyter_kernel_test  # type: ignore[import-untyped]


class Kernel(jupyter_kernel_test.KernelTests):  # type: ignore[misc]
    kernel_name = "lineal"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = "console.log('hello, world')"
    code_stderr = "console.error('oops')"
    code_generate_error = "throw new TypeError('no')"
    code_inspect_sample = "session"

    # It has no pager or history, and no way to clear a cell's output.
    test_pager = test_history = test_clear_output = None

    def setUp(self):
        self.completion_samples = [
            {"text": "session.paral", "matches": ["parallelize"]},
            {"text": "'😀'; registerCl", "matches": ["registerClass"]},
            {"text": "%%sql\nSELECT regexp_extract_a", "matches": ["regexp_extract_all"]},
        ]
        self.complete_code_samples = ["const n: number = 1", "await session.range(2).count()"]
        self.incomplete_code_samples = ["interface Trip {", "`text"]
        self.invalid_code_samples = ["const 1 = 2"]
        self.code_execute_result = [{"code": "await Promise.resolve(6 * 7)", "result": "42"}]
        self.code_display_data = [{"code": "display(session.sql('SELECT 1'))", "mime": "text/html"}]

    def get_non_kernel_info_reply(self, timeout=None):
        return super().get_non_kernel_info_reply(60)  # It would otherwise wait for ever.

    def run_cell(self, code, on_output=None):
        outputs = []

        def note(message):
            outputs.append(message)
            if on_output:
                on_output(message)

        reply = self.kc.execute_interactive(code, output_hook=note, timeout=60)
        return reply["content"], outputs

    def result(self, code):
        reply, outputs = self.run_cell(code)
        self.assertEqual(reply["status"], "ok", reply)
        return next(one["content"]["data"] for one in outputs if one["msg_type"] == "execute_result")

    def test_closures_travel_and_names_can_be_declared_again(self):
        self.run_cell("const factor = 2; function scale(n: number) { return n * factor }")
        self.run_cell("let factor = 3")
        self.assertEqual(self.result("await session.range(3).map(scale).collect()")["text/plain"], "[ 0, 3, 6 ]")

    def test_an_rdd_shows_its_lineage_and_runs_nothing(self):
        data = self.result("const jobs = session.status.jobs().length; session.range(4).map((n) => n)")
        self.assertIn("<svg", data["image/svg+xml"])
        self.assertRegex(data["text/plain"], r"map.*cell-\d+:1")
        self.assertEqual(self.result("session.status.jobs().length - jobs")["text/plain"], "0")

    def test_sql_shows_a_table_whose_text_stays_text(self):
        cell = "%%sql\nCREATE TEMP VIEW v AS SELECT '<b>' AS `<i>` FROM range(30);\nSELECT * FROM v"
        html = self.result(cell)["text/html"]
        self.assertEqual((html.count("&lt;b&gt;"), html.count("&lt;i&gt;")), (20, 1))
        self.assertIn("first 20 rows", html)

    def test_sql_runs_in_the_session_that_has_that_name_now(self):
        self.run_cell("const first = session")
        self.run_cell("const session = Session.builder().master('inline').create()")
        self.run_cell("session.sql('SELECT 7 AS plan').createOrReplaceTempView('tariffs')")
        self.assertIn("<table", self.result("%%sql\nSELECT * FROM tariffs")["text/html"])
        self.assertRegex(self.result("%%sql\nexplain SELECT * FROM tariffs")["text/plain"], "^== Physical Plan")
        self.run_cell("await session.stop(); session = first")

    def test_a_job_shows_a_bar_and_can_be_interrupted(self):
        def interrupt(message):
            if message["msg_type"] == "display_data":
                self.assertIn("<progress", message["content"]["data"]["text/html"])
                self.km.interrupt_kernel()

        reply, _ = self.run_cell("await session.range(2).map(() => { for (;;); }).count()", interrupt)
        self.assertEqual(reply["ename"], "JOB_CANCELLED")
        self.assertEqual(self.result("await session.range(2).count()")["text/plain"], "2")

    def test_a_loop_can_be_interrupted(self):
        def interrupt(message):
            if message["msg_type"] == "stream":
                self.km.interrupt_kernel()

        loop = "console.log('begun'); await new Promise((go) => setTimeout(go, 100)); for (;;);"
        self.assertEqual(self.run_cell(loop, interrupt)[0]["ename"], "INTERRUPTED")
        self.assertEqual(self.result("await session.range(2).count()")["text/plain"], "2")

    def test_what_an_executor_prints_reaches_the_cell(self):
        _, outputs = self.run_cell("await session.range(1).foreach(() => console.log('from a task'))")
        self.assertEqual([one["content"]["text"] for one in outputs if one["msg_type"] == "stream"], ["from a task\n"])

    def test_cells_that_wait_behind_an_error_do_not_run(self):
        self.kc.execute("await new Promise((go) => setTimeout(go, 1000)); throw new Error('no')")
        self.kc.execute("globalThis.ranAfterError = true")
        self.assertEqual([self.get_non_kernel_info_reply(60)["content"]["status"] for _ in "ab"], ["error", "aborted"])
        self.assertEqual(self.result("typeof ranAfterError")["text/plain"], "'undefined'")

    def test_a_message_with_a_wrong_signature_is_ignored(self):
        key = self.kc.session.key
        self.kc.session.key = b"another key"
        self.kc.execute("globalThis.ranUnsigned = true")
        self.kc.session.key = key
        self.assertEqual(self.result("typeof ranUnsigned")["text/plain"], "'undefined'")


if __name__ == "__main__":
    jupyter_kernel_test.TIMEOUT = 60
    unittest.main()
