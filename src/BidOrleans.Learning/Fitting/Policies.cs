using BidOrleans.Learning.Auto;
using BidOrleans.Learning.Paper;

namespace BidOrleans.Learning;

/// <summary>The policies, by name.</summary>
internal static class Policies
{
    public const string Default = "auto";

    private static readonly Dictionary<string, Func<PolicySettings, Policy>> Factories = new()
    {
        [Default] = _ => new AutoPolicy(),
        ["known-noise"] = settings => new KnownNoisePolicy(settings),
        ["parametric-noise"] = settings => new ParametricNoisePolicy(settings),
        ["log-concave"] = settings => new LogConcavePolicy(settings),
    };

    public static IReadOnlyCollection<string> Names => Factories.Keys;

    public static Policy Create(PolicySettings settings)
    {
        settings.Validate();
        return Factories[settings.Policy](settings);
    }
}
