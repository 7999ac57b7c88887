using BidOrleans.Evaluation.Markets;

namespace BidOrleans.Cli.Replays;

internal static class SimulateCommand
{
    private const long DefaultAuctions = 50_000;

    public static Command Create()
    {
        var name = Flags.Choice("--market", $"The market. Default {Market.Default}.", Market.Names);
        var auctions = Flags.Number<long>("--auctions", $"How many auctions. Default {DefaultAuctions:N0}.", 1, 1e10);
        var log = Flags.Text("--log", "FILE", "Write the auctions as a log that replay can read.");
        var run = new RunFlags();
        var command = new ExampleCommand(
            "simulate",
            "Bid in a simulated market, whose truth is known, and show the surplus and the regret.",
            "simulate --report report.html",
            "simulate --market reference --auctions 100000 --policy auto --policy known-noise --feedback binary"
        ).With([name, auctions, log, .. run.All]);
        command.SetAction(
            async (given, cancellation) =>
            {
                var chosen = given.GetValue(name) ?? Market.Default;
                var count = given.GetValue(auctions) ?? DefaultAuctions;
                using var replay = new ReplayRun(run, given, [(log.Name, given.GetValue(log))]);
                using var logFile = OutputFile.Stage(log.Name, given.GetValue(log));
                var market = Market.Create(chosen, run.Settings.Seed(given), count);
                var source = new MarketSource(chosen, market, count);
                var known = market.Known with { Horizon = count };
                foreach (var row in source.Read())
                {
                    cancellation.ThrowIfCancellationRequested();
                    replay.Survey.Add(row);
                }

                replay.Check(known);
                var results = await replay.RunAsync(source, known, times: null, cancellation);
                if (logFile is not null)
                    source.WriteLog(logFile.Text, cancellation);
                logFile?.Commit();
                replay.Publish(results);
            }
        );
        return command;
    }
}
