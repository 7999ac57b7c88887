using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BidOrleans.Evaluation.Scoring;
using static System.Net.WebUtility;
using static BidOrleans.Evaluation.Scoring.Comparison;

namespace BidOrleans.Evaluation.Reports;

/// <summary>One page that needs nothing else to be read. Its policy lets it run its own script and style, and load nothing.</summary>
internal sealed class HtmlReport(Comparison run)
{
    private const int TopSegments = 10;

    private readonly Scorecard ours = run.Policies[0];
    private readonly Scorecard fixedFactor = run.Yardsticks.FixedFactor;

    public string Render()
    {
        var style = Asset("uPlot.min.css") + Asset("page.css");
        var script =
            $"/*\n{Asset("uPlot.LICENSE.txt")}*/\n{Asset("uPlot.iife.min.js")}\n{Asset("charts.js")}\n{Asset("report.js")}";
        var truth = run.Yardsticks.Clairvoyant is not null;
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src '{Hash(
                script
            )}'; style-src '{Hash(style)}'; img-src data:">
            <link rel="icon" href="data:,">
            <title>Bid shading on {HtmlEncode(run.Source.Name)}</title>
            <style>{style}</style>
            </head>
            <body>
            <main>
            <h1>Bid shading on {HtmlEncode(run.Source.Name)}</h1>
            {Headline()}
            <section>
            <h2>Cumulative surplus</h2>
            <p class="hint">Surplus is what the auctions won were worth, less what was paid for them.</p>
            <div id="surplus"></div>
            {Table(run.Table().Headings, run.Table().Rows)}
            </section>
            {(
                truth
                    ? """<section><h2>Regret</h2><p class="hint">The expected surplus lost to a bidder who knows how prices are distributed. A line that flattens has learned the market.</p><div id="regret"></div></section>"""
                    : ""
            )}
            <section>
            <h2>Win-rate calibration</h2>
            <p class="hint">The second half's bids, in ten groups by their predicted chance of winning. On the diagonal, the predictions were right.</p>
            <div id="calibration"></div>
            </section>
            <section>
            <h2>Segments that gained most</h2>
            {Segments()}
            </section>
            <section>
            <h2>What this assumes</h2>
            <p><strong>Rivals would not have reacted.</strong> Each auction's price to beat stays as it was, whatever we bid. In a live market, rivals and sellers may respond.</p>
            <p>The values are taken as given, and there is no budget. Each policy starts knowing nothing, sees the auctions in order, and hears of each at once. {FeedbackInWords()}
            The best fixed factor is chosen in hindsight, which no real bidder could do. "Of hindsight" is the share of what one would earn who knew every price in advance. The seed was {run.Seed}.</p>
            </section>
            </main>
            <script type="application/json" id="data">{JsonSerializer.Serialize(
                ChartData(),
                JsonSerializerOptions.Web
            )}</script>
            <script>{script}</script>
            </body>
            </html>

            """;
    }

    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Hash(string text) =>
        $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}";

    private static string Signed(double amount) => (amount < 0 ? "−" : "+") + Amount(Math.Abs(amount));

    private static string Table(string[] headings, IEnumerable<string[]> rows)
    {
        static string Row(string tag, string[] cells) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{HtmlEncode(cell)}</{tag}>"))}</tr>";
        return $"""<div class="scroll"><table><thead>{Row("th", headings)}</thead><tbody>{string.Concat(rows.Select(row => Row("td", row)))}</tbody></table></div>""";
    }

    private string Headline()
    {
        var (full, gain) = (run.Yardsticks.FullValue, ours.Surplus - fixedFactor.Surplus);
        var relative =
            fixedFactor.Surplus > 0
                ? $"{Percent(Math.Abs(gain) / fixedFactor.Surplus)} {(gain < 0 ? "less" : "more")} than"
                : "Compared with";
        return $"""
            <p class="lead">Over {ours.Auctions:N0} auctions, the <strong>{HtmlEncode(
                ours.Name
            )}</strong> policy earned a surplus of <strong>{Amount(
                ours.Surplus
            )}</strong>, in the unit of the prices.</p>
            <div class="figures">
            <div><span>Against no shading</span><strong>{Signed(
                ours.Surplus - full.Surplus
            )}</strong>Bidding the full value earns nothing. It would have spent {Amount(
                full.Spend
            )} on {full.Wins:N0} wins; shading spent {Amount(ours.Spend)} on {ours.Wins:N0}.</div>
            <div><span>Against the best fixed factor</span><strong>{Signed(
                gain
            )}</strong>{relative} always bidding {Percent(run.Yardsticks.Factor)} of the value, which earns {Amount(
                fixedFactor.Surplus
            )}.</div>
            </div>
            {string.Concat(
                run.Warnings.Select(warning => $"""<p class="warning">Warning: {HtmlEncode(warning)}</p>""")
            )}
            """;
    }

    private string Segments()
    {
        var gains = ours
            .Segments.Where(segment => segment.Value.Auctions < ours.Auctions)
            .Select(segment =>
                (
                    Cell: segment.Key,
                    segment.Value.Auctions,
                    segment.Value.Surplus,
                    Gain: segment.Value.Surplus - fixedFactor.Segments[segment.Key].Surplus
                )
            )
            .Where(segment => segment.Gain > 0)
            .OrderByDescending(segment => segment.Gain)
            .Take(TopSegments)
            .ToList();
        return gains.Count == 0
            ? """<p class="hint">No category of any feature gained on the best fixed factor, or there are no categories.</p>"""
            : """<p class="hint">Against the best fixed factor. An auction is in one segment for each of its features, so the gains overlap.</p>"""
                + Table(
                    ["Segment", "Auctions", "Surplus", "Gain"],
                    gains.Select(segment =>
                        (string[])
                            [
                                $"{run.Source.Columns[segment.Cell.Column]} = {segment.Cell.Category}",
                                $"{segment.Auctions:N0}",
                                Amount(segment.Surplus),
                                Signed(segment.Gain),
                            ]
                    )
                );
    }

    private string FeedbackInWords() =>
        run.Feedback switch
        {
            Feedback.Full => "It is always told the price to beat.",
            Feedback.Censored => "It is told the price to beat only when it loses.",
            _ => "It is told only whether it won.",
        };

    // The serializer writes '<' as an escape, so nothing in here can close the script element.
    private object ChartData() =>
        new
        {
            Auctions = ours.Curve.Select(point => point.Auction),
            Surplus = run.Cards.Select(card => new
            {
                Label = card.Name,
                Values = card.Curve.Select(point => point.Surplus),
            }),
            Regret = run.Yardsticks.Clairvoyant is not { } best
                ? null
                : run.Policies.Select(card => new
                {
                    Label = card.Name,
                    Values = card.Curve.Zip(best.Curve, (point, ideal) =>
                        ideal.ExpectedSurplus - point.ExpectedSurplus
                    ),
                }),
            Calibration = run.Policies.Select(card => new { Label = card.Name, Points = card.Calibration() }),
        };
}
