using System.Collections;
using BidOrleans.Learning;

namespace BidOrleans;

/// <summary>
/// An auction's features, as in <c>{ { "site", "a.example" }, { "viewability", 0.7 } }</c>. A null is a missing
/// feature.
/// </summary>
public sealed class FeatureSet : IEnumerable<Feature>
{
    private const int UsualCount = 12;

    private Feature[] features = [];
    private string[] names = [];
    private int count;

    /// <summary>Starts with no features.</summary>
    public FeatureSet() { }

    /// <summary>Features that are already hashed, and so have no names.</summary>
    internal FeatureSet(ReadOnlySpan<Feature> hashed)
    {
        features = [.. hashed];
        count = hashed.Length;
    }

    /// <summary>In the order of the features, or empty if they came already hashed.</summary>
    internal ReadOnlySpan<string> Names => names.AsSpan(0, Math.Min(count, names.Length));

    /// <summary>The features so far. Later additions do not change this view.</summary>
    internal ReadOnlyMemory<Feature> Memory => features.AsMemory(0, count);

    internal ReadOnlySpan<Feature> Span => features.AsSpan(0, count);

    /// <summary>Adds a category.</summary>
    public void Add(string name, string? category)
    {
        if (category is not null)
            Add(name, Feature.Categorical(name, category));
    }

    /// <summary>Adds a number.</summary>
    public void Add(string name, double? number)
    {
        if (number is not null)
            Add(name, Feature.Numeric(name, number.Value));
    }

    IEnumerator<Feature> IEnumerable<Feature>.GetEnumerator() => features.Take(count).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => features.Take(count).GetEnumerator();

    /// <summary>A copy with one more category, or this set if it has a feature of that name.</summary>
    internal FeatureSet With(string name, string category)
    {
        if (Names.Contains(name))
            return this;
        return new()
        {
            features = [.. Span, Feature.Categorical(name, category)],
            names = Names.Length == count ? [.. Names, name] : [],
            count = count + 1,
        };
    }

    internal void Add(string name, Feature feature)
    {
        if (count == features.Length)
        {
            var room = Math.Max(UsualCount, 2 * count);
            Array.Resize(ref features, room);
            Array.Resize(ref names, room);
        }

        features[count] = feature;
        names[count] = name;
        count++;
    }
}
