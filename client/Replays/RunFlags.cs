using BidOrleans.Evaluation.Baselines;

namespace BidOrleans.Cli.Replays;

/// <summary>The flags that replay and simulate share.</summary>
internal sealed class RunFlags
{
    public Option<string[]> Policy { get; } =
        Flags.OneOf(
            Flags.Texts("--policy", "NAME", "One of our policies, or a published baseline. Default auto."),
            [.. Policies.Names, .. Baseline.Names]
        );

    public Option<string?> Feedback { get; } =
        Flags.Choice(
            "--feedback",
            "When the price to beat is revealed: always (the default), on a loss, or never.",
            ["full", "censored", "binary"]
        );

    public Option<string?> Bids { get; } =
        Flags.Text("--bids", "FILE", "Write the first policy's bids as CSV: row,bid,won.");

    public Option<string?> Report { get; } = Flags.Text("--report", "FILE", "Write a self-contained HTML report.");

    public Option<bool> Json { get; } = Flags.Switch("--json", "Print the results as JSON.");

    public Option<bool> Direct { get; } =
        Flags.Switch("--direct", "Use the learning library alone, with no silo. The bids are the same.");

    public Option<long?> ScoreAfter { get; } =
        Flags.Number<long>("--score-after", "Play the first N auctions without scoring them.", 0, 1e15);

    public Option<double?> Budget { get; } =
        Flags.Number<double>(
            "--budget",
            "Spend at most this on all the auctions, paced by their times, or by rows where there are none."
        );

    public Option<string?> Objective { get; } =
        Flags.Choice(
            "--objective",
            "What the budget is to buy the most of. Default surplus.",
            Learning.Budget.Objectives
        );

    public PolicyFlags Settings { get; } = new();

    public Option[] All =>
        [Policy, Feedback, Bids, Report, Json, Direct, ScoreAfter, Budget, Objective, .. Settings.All];
}
