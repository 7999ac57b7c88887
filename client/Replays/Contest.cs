using BidOrleans.Evaluation.Reports;
using BidOrleans.Evaluation.Rivals;
using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Cli.Replays;

/// <summary>One run of replay or simulate: the policies against one source of auctions, and the files and table that come of it.</summary>
internal sealed class Contest : IDisposable
{
    private readonly RunFlags flags;
    private readonly ParseResult given;
    private readonly string[] policies;
    private readonly Feedback feedback;
    private readonly OutputFile? bids;
    private readonly OutputFile? report;

    /// <summary><paramref name="other"/> is a file that the outputs must not replace.</summary>
    public Contest(RunFlags flags, ParseResult given, (string Flag, string? Path) other)
    {
        (this.flags, this.given, Survey) = (flags, given, new(given.GetValue(flags.ScoreAfter) ?? 0));
        policies = given.GetValue(flags.Policy) is [_, ..] named ? [.. named.Distinct()] : [Policies.Default];
        feedback = Enum.Parse<Feedback>(given.GetValue(flags.Feedback) ?? "full", ignoreCase: true);
        if (
            feedback != Feedback.Full
            && Array.Find(policies, name => Rival.Create(name, 0)?.NeedsEveryPrice == true) is { } needy
        )
        {
            throw new UsageException($"--policy {needy} learns from every price, so it needs --feedback full.");
        }

        OutputFile.CheckDistinct(
            other,
            (flags.Bids.Name, given.GetValue(flags.Bids)),
            (flags.Report.Name, given.GetValue(flags.Report))
        );
        bids = OutputFile.Stage(flags.Bids.Name, given.GetValue(flags.Bids));
        try
        {
            report = OutputFile.Stage(flags.Report.Name, given.GetValue(flags.Report));
        }
        catch (UsageException)
        {
            Dispose();
            throw;
        }
    }

    public Survey Survey { get; }

    /// <summary>Checks what can be checked only once the auctions are surveyed. <paramref name="known"/> holds the defaults that follow from them.</summary>
    public void Check(PolicySettings known)
    {
        flags.Settings.Over(known, given).Validate();
        if (Survey.ScoreFrom >= Survey.Auctions)
            throw new UsageException($"--score-after must be less than the number of auctions, {Survey.Auctions:N0}.");
        if (feedback != Feedback.Full && policies.Contains("log-concave"))
        {
            Console.Error.WriteLine(
                "warning: log-concave needs every price. Without --feedback full, it fits as parametric-noise does."
            );
        }

        if (
            !policies.Any(name => name != Policies.Default && Policies.Names.Contains(name))
            && Array.Find(flags.Settings.PaperOnly, flag => given.GetResult(flag) is not null) is { } unused
        )
        {
            Console.Error.WriteLine($"warning: {unused.Name} is for the paper's policies, and changes nothing here.");
        }
    }

    public async Task<Comparison> RunAsync(IAuctionSource source, PolicySettings known, CancellationToken cancellation)
    {
        var settings = flags.Settings.Over(known, given);
        var (replay, cards) = (
            new Replay(source, Survey, feedback, keepsSegments: report is not null),
            new List<Scorecard>()
        );
        await using var silo =
            given.GetValue(flags.Direct) || !policies.Any(Policies.Names.Contains)
                ? null
                : await ThrowawaySilo.StartAsync(cancellation);
        bids?.Text.WriteLine("row,bid,won");
        foreach (var name in policies)
        {
            var shader = await CreateShaderAsync(
                flags.Settings.Over(known.DefaultsFor(name), given),
                silo,
                cancellation
            );
            var lines = cards.Count == 0 ? bids?.Text : null;
            cards.Add(
                await Terminal.WithProgressAsync(name, Survey.Auctions, progress =>
                    replay.RunAsync(name, shader, Played(progress, lines), cancellation)
                )
            );
        }

        return new(source, Survey, feedback, settings.Seed, cards, replay.Yardsticks);
    }

    public void Publish(Comparison results)
    {
        report?.Text.Write(new HtmlReport(results).Render());
        bids?.Commit();
        report?.Commit();
        if (given.GetValue(flags.Json))
        {
            Terminal.WriteJson(
                new
                {
                    Survey.Auctions,
                    ScoredAuctions = results.Policies[0].Auctions,
                    results.SkippedRows,
                    Feedback = results.FeedbackName,
                    results.Seed,
                    Survey.HindsightSurplus,
                    ClairvoyantSurplus = results.Yardsticks.Clairvoyant?.ExpectedSurplus,
                    BestFixedFactor = results.Yardsticks.Factor,
                    Policies = results.Policies.Select(results.ResultOf),
                    FixedFactor = results.ResultOf(results.Yardsticks.FixedFactor),
                    FullValue = results.ResultOf(results.Yardsticks.FullValue),
                }
            );
            return;
        }

        Console.WriteLine(
            $"{results.Policies[0].Auctions:N0} auctions, {results.FeedbackName} feedback. Hindsight surplus {Comparison.Amount(Survey.HindsightSurplus)}."
        );
        Terminal.WriteTable(results.Headings, results.Table());
        foreach (var card in results.Policies.Where(card => card.Note is not null))
            Console.WriteLine($"{card.Name} ended on: {card.Note}");
    }

    public void Dispose()
    {
        bids?.Dispose();
        report?.Dispose();
    }

    private static async Task<IShader> CreateShaderAsync(
        PolicySettings settings,
        ThrowawaySilo? silo,
        CancellationToken cancellation
    )
    {
        if (Rival.Create(settings.Policy, settings.Seed) is { } rival)
            return rival;
        return silo is null
            ? new DirectShader(settings)
            : await GrainShader.CreateAsync(silo.Client, settings.Policy, settings, cancellation);
    }

    private static Action<long, double?, bool> Played(Action<long> progress, TextWriter? lines) =>
        (row, bid, won) =>
        {
            lines?.WriteLine(FormattableString.Invariant($"{row},{bid:R},{(won ? 1 : 0)}"));
            progress(row);
        };
}
