using BidOrleans.Evaluation.Logs;

namespace BidOrleans.Cli.Replays;

internal static class ReplayCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("LOG")
        {
            Description =
                "CSV, JSON Lines or Parquet, with value and min_to_win; gzip is unpacked, and - is standard input.",
        };
        var (run, reading) = (new RunFlags(), new LogFlags(pastBids: false));
        var command = new ExampleCommand(
            "replay",
            "Bid through an auction log from a cold start, and show what it would have earned.",
            "replay auctions.csv --report report.html",
            "replay export.csv.gz --min-to-win-column 'Clearing Price' --value 2.5 --feedback binary"
        ).With([.. run.All, .. reading.All]);
        command.Arguments.Add(path);
        command.SetAction(
            async (given, cancellation) =>
            {
                using var contest = new Contest(run, given, ("the log", given.GetRequiredValue(path)));
                using var file = LogFile.Open(given.GetRequiredValue(path));
                var log = reading.Open(file, given, row =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    contest.Survey.Add(row);
                }, readsTimes: contest.HasBudget);
                var known = new PolicySettings { Horizon = log.Count, MaxBid = contest.Survey.MaxValue };
                contest.Check(known);
                LogFlags.Describe(log);
                contest.Publish(
                    await contest.RunAsync(log, known, log.Times, cancellation) with
                    {
                        SkippedRows = log.Skipped,
                        Warnings = log.Warnings,
                    }
                );
            }
        );
        return command;
    }
}
