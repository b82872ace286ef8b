// SPDX-License-Identifier: GPL-3.0-or-later
// Times whole decode calls through the public interface alone, so that it also builds
// against a release. Its argument is the kernel. It prints the names of its cases. For
// each name that it then reads, it prints one time in ns a word, and a sum of the
// results.
#include "../noisy_words.h"

#include <gnuradio/tfci/decoder.h>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <functional>
#include <iostream>
#include <map>

namespace {

using gr::tfci::code;

constexpr std::size_t words = 4096;
std::string kernel;
std::map<std::string, std::function<void()>> cases;

std::uint32_t sum_of(const gr::tfci::decoded& out)
{
    std::uint32_t sum = 0;
    for (std::size_t i = 0; i < words; ++i) {
        std::uint32_t bits = 0;
        std::memcpy(&bits, &out.confidence[i], sizeof(bits));
        sum = 31 * sum + bits + 2 * out.value[i] + out.valid[i];
    }
    return sum;
}

template <typename T>
void add_case(const std::string& name,
              const code& code,
              const std::vector<T>& soft,
              const std::vector<int>& allowed = {},
              std::size_t batch = words)
{
    std::cout << name << ' ';
    cases[name] = [=, decoder = gr::tfci::decoder(code, allowed, {}, false, kernel)] {
        gr::tfci::decoded out{ std::vector<short>(words), std::vector<float>(words),
                               std::vector<std::uint8_t>(words) };
        const auto decode = [&] {
            for (std::size_t at = 0; at < words; at += batch)
                decoder.decode(&soft[at * code.n()], batch, &out.value[at],
                               &out.confidence[at], &out.valid[at]);
        };
        decode(); // It fills the caches.
        // Several calls, so that the time includes the passes that are tried now and
        // then.
        const int calls = batch == 1 ? 1 : 16;
        const auto start = std::chrono::steady_clock::now();
        for (int call = 0; call < calls; ++call)
            decode();
        const std::chrono::duration<double, std::nano> time =
            std::chrono::steady_clock::now() - start;
        std::cout << time.count() / calls / words << ' ' << sum_of(out);
    };
}

template <typename T, typename Change>
std::vector<T> changed(const std::vector<float>& soft, Change change)
{
    std::vector<T> out(soft.size());
    std::transform(soft.begin(), soft.end(), out.begin(), change);
    return out;
}

} // namespace

// NOLINTNEXTLINE(bugprone-exception-escape): a wrong kernel may end it with its message.
int main(int argc, char** argv)
{
    kernel = argc > 1 ? argv[1] : "auto";
    for (const char* text :
         { "fdd:10:32", "fdd:10:30", "nr:11", "split:9", "fdd:10:120", "fdd:9", "fdd:8",
           "fdd:7", "fdd:6", "fdd:3", "split:7", "tdd-8psk:10", "tdd-8psk-repeat:10",
           "tdd-8psk-optimal:10", "cqi:5" })
        add_case(text, code(text), bench::noisy_words(code(text), words));

    const code fdd;
    const std::vector<float> soft = bench::noisy_words(fdd, words),
                             noise = bench::noisy_words(fdd, words, 0);
    const std::vector<int> thirds = bench::every_third_value(fdd);
    add_case("allowed", fdd, bench::noisy_words(fdd, words, 1, 3), thirds);
    add_case("allowed/others-sent", fdd, soft, thirds);
    add_case("allowed/noise", fdd, noise, thirds);
    for (const int ebn0_db : { 2, 1, 0 })
        add_case(std::to_string(ebn0_db) + "dB", fdd,
                 bench::noisy_words(
                     fdd, words, std::pow(10.0F, static_cast<float>(ebn0_db - 4) / 20)));
    add_case("noise", fdd, noise);
    const auto sign = [](float x) { return std::copysign(1.0F, x); };
    add_case("hard", fdd, changed<float>(soft, sign));
    add_case("hard/noise", fdd, changed<float>(noise, sign));
    add_case("int8", fdd, changed<std::int8_t>(soft, [](float x) {
                 return static_cast<std::int8_t>(std::lround(20 * x));
             }));
    add_case("128-words", fdd, soft, {}, 128);
    add_case("one-word", fdd, soft, {}, 1);

    // Reading flushes the line before.
    for (std::string name; std::cout << '\n' && std::cin >> name;)
        cases.at(name)();
}
