using System.Text.Json;
using System.Text.Json.Nodes;

namespace BidOrleans.Cli.Campaigns;

/// <summary>A flag for each of a campaign's settings, named after its field in the API.</summary>
internal sealed class CampaignFlags
{
    private readonly List<(Option Flag, string Field)> flags = [];

    public CampaignFlags()
    {
        Add(Flags.Choice("--policy", "How it learns. Default auto.", Policies.Names));
        Add(Flags.Text("--currency", "CODE", "The currency of its prices. Default USD."));
        Add(Flags.Text("--market", "NAME", "Learn one model with the other campaigns that name this market."));
        Add(
            Flags.Number<double>(
                "--feedback-window-seconds",
                "How long after a bid its outcome is taken. Default one day."
            )
        );
        Add(
            Flags.Number<double>(
                "--loss-after-seconds",
                "How long after a bid silence counts as a loss. Set it if the exchange reports wins only."
            )
        );
        Add(
            Flags.Number<double>(
                "--fallback-factor",
                "The share of the value to bid when the cluster does not answer in time."
            )
        );
        foreach (var flag in new PolicyFlags().All)
            Add(flag);
    }

    public Option[] All => [.. flags.Select(entry => entry.Flag)];

    /// <summary>The flags' names without their dashes.</summary>
    public string[] Names => [.. flags.Select(entry => entry.Flag.Name[2..])];

    /// <summary>The settings that were given, as a merge patch, with a null for each that is <paramref name="unset"/>.</summary>
    public JsonObject ToPatch(ParseResult given, string[] unset)
    {
        var patch = new JsonObject();
        foreach (var (flag, field) in flags)
        {
            var value = given.GetResult(flag)?.GetValueOrDefault<object>();
            var isUnset = unset.Contains(flag.Name[2..]);
            if (value is not null && isUnset)
                throw new UsageException($"{flag.Name} is both given and unset.");
            if (value is not null || isUnset)
                patch[field] = JsonSerializer.SerializeToNode(value);
        }

        return patch;
    }

    private void Add(Option flag)
    {
        var words = flag.Name[2..].Split('-');
        flags.Add(
            (flag, words[0] + string.Concat(words[1..].Select(word => char.ToUpperInvariant(word[0]) + word[1..])))
        );
    }
}
