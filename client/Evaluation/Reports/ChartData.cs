using System.Text.Json;
using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Evaluation.Reports;

/// <summary>What report.js draws.</summary>
internal static class ChartData
{
    /// <summary>The serializer escapes every angle bracket, so nothing in here can close the script element.</summary>
    public static string Of(Comparison run) =>
        JsonSerializer.Serialize(
            new
            {
                Auctions = run.Policies[0].Curve.Select(point => point.Auction),
                Surplus = run.Cards.SelectMany(card => SurplusOf(card, showsBounds: card == run.Policies[0])),
                Regret = run.ReferenceScores.Clairvoyant is { } best
                    ? run.Policies.Select(card => RegretOf(card, best))
                    : null,
                Calibration = run.Policies.Select(card => new { Label = card.Name, Points = card.Calibration() }),
                run.Budget?.Pace,
                run.Budget?.FollowsTime,
            },
            JsonSerializerOptions.Web
        );

    private static IEnumerable<Series> SurplusOf(Scorecard card, bool showsBounds)
    {
        if (card.AgainstLogged is not { IsExact: false } result)
        {
            yield return new(card.Name, card.Curve.Select(point => point.Total.Surplus));
            yield break;
        }

        if (result.Estimate is not null)
            yield return new($"{card.Name}, estimate", card.Curve.Select(point => point.Total.Surplus));
        if (!showsBounds)
            yield break;
        yield return new($"{card.Name}, at least", card.Curve.Select(point => point.Total.Low), Dashed: true);
        yield return new($"{card.Name}, at most", card.Curve.Select(point => point.Total.High), Dashed: true);
    }

    private static Series RegretOf(Scorecard card, Scorecard clairvoyant) =>
        new(
            card.Name,
            card.Curve.Zip(clairvoyant.Curve, (point, ideal) => ideal.ExpectedSurplus - point.ExpectedSurplus)
        );

    private sealed record Series(string Label, IEnumerable<double> Values, bool Dashed = false);
}
