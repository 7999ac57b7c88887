using BidOrleans.Evaluation.Scoring;
using static BidOrleans.Evaluation.Scoring.Comparison;

namespace BidOrleans.Cli.Replays;

/// <summary>Prints the results of a replay or a simulation.</summary>
internal static class ResultPrinter
{
    public static void WriteJson(Comparison results) =>
        Terminal.WriteJson(
            new
            {
                results.Survey.Auctions,
                ScoredAuctions = results.Policies[0].Auctions,
                results.SkippedRows,
                Feedback = results.FeedbackName,
                results.Seed,
                results.Survey.HindsightSurplus,
                ClairvoyantSurplus = results.Yardsticks.Clairvoyant?.ExpectedSurplus,
                BestFixedFactor = results.Yardsticks.Factor,
                Policies = results.Policies.Select(results.ResultOf),
                Budget = results.Budget is not { } budget
                    ? null
                    : new
                    {
                        Total = budget.Amount,
                        budget.Objective,
                        PacedBy = budget.FollowsTime ? "time" : "rows",
                        budget.UnconstrainedSpend,
                        Baselines = budget.Baselines.Select(results.ResultOf),
                    },
                FixedFactor = results.ResultOf(results.Yardsticks.FixedFactor),
                FullValue = results.ResultOf(results.Yardsticks.FullValue),
            }
        );

    public static void WriteText(Comparison results)
    {
        var scope = $"{results.Policies[0].Auctions:N0} auctions, {results.FeedbackName} feedback.";
        Console.WriteLine(
            results.Budget is { } budget
                ? $"{scope} A budget of {Amount(budget.Amount)} for the most {budget.Objective}, paced by {(budget.FollowsTime ? "time" : "rows")}."
                : $"{scope} Hindsight surplus {Amount(results.Survey.HindsightSurplus)}."
        );
        Write(results.Table());
        foreach (var card in results.Policies.Where(card => card.Note is not null))
            Console.WriteLine($"{card.Name} ended on: {card.Note}");
        if (results.Budget?.WhyUnspent(results.Policies[0]) is { } why)
            Console.Error.WriteLine($"warning: {why}");
    }

    private static void Write(TextTable table) =>
        Terminal.WriteTable(table.Headings, table.Rows.Select(row => Array.ConvertAll(row, Terminal.Printable)));
}
