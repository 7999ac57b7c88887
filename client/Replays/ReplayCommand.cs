using BidOrleans.Evaluation.Logs;

namespace BidOrleans.Cli.Replays;

internal sealed class ReplayCommand
{
    private readonly Argument<string[]> logs = LogFiles.Argument(
        "LOG",
        "CSV, JSON Lines, Parquet or Excel, with value and either min_to_win or your own bid and won."
    );
    private readonly Option<string?> by = Flags.Text(
        "--by",
        "COLUMN",
        "Give the results for each value of a column too."
    );
    private readonly RunFlags run = new();
    private readonly LogFlags reading = new();

    public static Command Create()
    {
        var replay = new ReplayCommand();
        var command = new ExampleCommand(
            "replay",
            "Bid through an auction log from a cold start, and show what it would have earned.",
            "replay auctions.csv --report report.html",
            "replay 'logs/2030-06-*.csv.gz' --by exchange --cpm",
            "replay export.xlsx --min-to-win-column 'Clearing Price' --value 2.5 --feedback binary"
        ).With([.. replay.run.All, replay.by, .. replay.reading.All]);
        command.Arguments.Add(replay.logs);
        command.SetAction(replay.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult given, CancellationToken cancellation)
    {
        var paths = LogFiles.Expand(given.GetRequiredValue(logs));
        using var replay = new ReplayRun(
            run,
            given,
            [.. paths.Select(path => ("the log", path))],
            reading.SpendPerPrice(given)
        );
        using var files = new LogFiles(paths);
        var options = reading.ToOptions(given) with { ReadsTimes = replay.HasBudget, GroupBy = given.GetValue(by) };
        void Survey(AuctionRow row)
        {
            cancellation.ThrowIfCancellationRequested();
            replay.Survey.Add(row);
        }

        var log = AuctionLog.Open(files.All, options, Survey);
        var known = new PolicySettings { Horizon = log.Count, MaxBid = replay.Survey.MaxValue };
        replay.Check(known);
        LogFlags.Describe(log);

        var results = await replay.RunAsync(log, known, log.Times, cancellation);
        replay.Publish(results with { SkippedRows = log.Skipped, Warnings = log.Warnings, GroupBy = options.GroupBy });
    }
}
