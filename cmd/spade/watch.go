package main

import (
	"cmp"
	"errors"
	"io"
	"log/slog"
	"time"
	_ "time/tzdata" // for CRON_TZ, in a container without zone files

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
)

type watchFlags struct {
	source    *sourceFlags
	options   optionFlags
	format    formatFlag
	logFormat formatFlag
	job       spade.Job
	once      bool
}

func newWatch(source *sourceFlags) *cobra.Command {
	f := &watchFlags{source: source, job: spade.DefaultJob(), logFormat: formatFlag{name: "text", choices: []string{"text", "json"}}}
	cmd := &cobra.Command{
		Use:   "watch ENDPOINT",
		Short: "Repeat the analysis on a schedule, and report what changed",
		Long: `Read the data again and analyse it, on a schedule or once, and report what changed
since the last run with the same settings. Runs are stored, for history and diff.`,
		Example: `  spade watch http://localhost:3030/demo --every 24h --feed news.xml --html report.html
  spade watch http://localhost:3030/demo --cron '30 6 * * MON' --webhook https://example.org/hook
  spade watch http://localhost:3030/demo --once --format markdown
  spade watch --config job.toml`,
		Args: cobra.MatchAll(endpointAnd(0), f.checkSchedule),
		RunE: f.run,
	}
	job, flags := &f.job, cmd.Flags()
	flags.DurationVar(&job.Every, "every", 0, "run every `DURATION`, such as 24h")
	flags.StringVar(&job.Cron, "cron", "", "run at the times of the cron `EXPRESSION`")
	flags.BoolVar(&f.once, "once", false, "run once and exit, for cron, systemd and CI")
	flags.IntVar(&job.Keep, "keep", job.Keep, "keep the last `N` runs")
	registerThreshold(cmd, &job.Threshold)
	f.format.register(cmd, diffFormats...)
	flags.StringVar(&job.HTML, "html", "", "write a report, with each insight's history, to `FILE` after each run")
	flags.StringVar(&job.Feed, "feed", "", "write an Atom feed of the changes to `FILE` after each run")
	flags.StringVar(&job.Webhook, "webhook", "", "POST the changes as JSON to `URL`")
	flags.Var(&f.logFormat, "log-format", "`FORMAT` of the log on standard error: text, json")
	f.options.register(cmd)
	flags.Lookup("refresh").Hidden = true // every run refreshes
	return cmd
}

func (f *watchFlags) checkSchedule(cmd *cobra.Command, _ []string) error {
	if scheduled := cmd.Flags().Changed("every") || cmd.Flags().Changed("cron"); scheduled == f.once {
		return usagef("give one of --every 24h, --cron EXPRESSION and --once")
	}
	return nil
}

func (f *watchFlags) run(cmd *cobra.Command, args []string) (err error) {
	job := f.job
	job.Options = f.options.Options
	job.Log = f.logger(cmd.ErrOrStderr())
	job.OnDiff = func(d *insight.Diff) error {
		// With --once, print even an empty diff, unless --quiet is set and no program reads the JSON.
		if d.HasNews() || f.once && (f.format.name == "json" || !f.source.quiet) {
			return printDiff(cmd.OutOrStdout(), f.format.name, d)
		}
		return nil
	}
	config, err := f.source.resolve()
	if err != nil {
		return err
	}
	config.OnWait = func(pause time.Duration, reason error) {
		job.Log.Info("request will be repeated", "error", reason, "pause", pause.Round(time.Millisecond).String())
	}
	config.OnWarning = func(warning string) { job.Log.Warn(warning) }
	source, err := spade.Open(args[0], config)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, source.Close()) }()
	if !f.once {
		return source.Watch(cmd.Context(), job)
	}
	diff, err := source.WatchOnce(cmd.Context(), job)
	return cmp.Or(err, incompleteError(diff))
}

func (f *watchFlags) logger(w io.Writer) *slog.Logger {
	options := new(slog.HandlerOptions)
	if f.source.quiet {
		options.Level = slog.LevelWarn
	}
	if f.logFormat.name == "json" {
		return slog.New(slog.NewJSONHandler(w, options))
	}
	return slog.New(slog.NewTextHandler(w, options))
}
